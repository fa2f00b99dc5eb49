#include "overtake/study/baseline.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/text.hpp"
#include "overtake/study/study.hpp"

namespace overtake {
namespace {

std::uint64_t key_of(const CaseResult& result) {
  return Fingerprint()
      .add(result.scene_label())
      .add(result.contestant)
      .add(std::to_string(result.seed))
      .value();
}

}  // namespace

Baseline::Entry Baseline::entry_of(const CaseResult& result) {
  Entry entry{result.outcome};
  for (std::size_t q = 0; q < kQualities.size(); ++q) {
    const Metrics::Figure figure =
        result.metrics ? *result.metrics.*kQualities[q].member : std::nullopt;
    entry.figures[q] = figure.value_or(std::nan(""));
  }
  return entry;
}

void Baseline::add(const CaseResult& earlier) {
  entries_.emplace(key_of(earlier), entry_of(earlier));
}

std::string Baseline::regression(const CaseResult& result) {
  const auto [match, end] = entries_.equal_range(key_of(result));
  if (match == end) return "";
  const Entry before = entries_.extract(match).mapped();
  const Entry now = entry_of(result);
  ++matched_;
  if (now.outcome > before.outcome)
    return fmt::format("was {}, is {}: {}", name_of(before.outcome), name_of(now.outcome),
                       result.reason);
  if (before.outcome != Outcome::kDone) return "";
  std::vector<std::string> changes;
  for (std::size_t q = 0; q < kQualities.size(); ++q) {
    const Quality& quality = kQualities[q];
    const double loss = (now.figures[q] - before.figures[q]) * (quality.higher_is_better ? -1 : 1);
    if (loss > std::max(quality.noise, tolerance_ * before.figures[q])) {
      changes.push_back(fmt::format("{} was {:.2f}, is {:.2f} {}", quality.name, before.figures[q],
                                    now.figures[q], quality.unit));
    }
  }
  return join(changes, "; ");
}

}  // namespace overtake
