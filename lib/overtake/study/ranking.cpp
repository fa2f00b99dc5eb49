#include "overtake/study/ranking.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "overtake/core/text.hpp"

namespace overtake {
namespace {

constexpr std::size_t kMaxMishaps = 5;

std::string label_of(const CaseResult& result, const std::vector<std::string>& fields) {
  std::vector<std::string> values;
  for (const std::string& field : fields) {
    const std::string value = field_of(result, field);
    values.push_back(value.empty() ? "(none)" : value);
  }
  return join(values, " ");
}

/// Where a result counts.
struct Place {
  std::size_t ranking = 0;
  std::size_t standing = 0;
  std::uint64_t latest_scene = 0;
};

/// A case that is done, among those of one scene and seed.
struct Finisher {
  Place place;
  std::array<Metrics::Figure, kQualities.size()> figures;
};

class Tally {
 public:
  explicit Tally(const Grouping& grouping) : summary_{grouping} {}

  void count(const CaseResult& result) {
    ++summary_.cases;
    if (std::exchange(latest_scene_, result.scene_number) != result.scene_number) ++summary_.scenes;
    Place& place = place_of(result);
    Standing& standing = at(place);
    ++standing.cases;
    if (std::exchange(place.latest_scene, result.scene_number) != result.scene_number)
      ++standing.scenes;
    ++standing.outcomes[static_cast<std::size_t>(result.outcome)];
    if (result.outcome != Outcome::kDone) ++standing.causes[{result.outcome, result.cause}];
    if (result.planning_time) standing.planning_time.add(*result.planning_time);
    if (result.outcome >= Outcome::kError && summary_.mishaps.size() < kMaxMishaps)
      summary_.mishaps.push_back(result);
  }

  void rank() {
    for (std::size_t r = 0; r < summary_.rankings.size(); ++r) {
      Ranking& ranking = summary_.rankings[r];
      std::ranges::stable_sort(ranking.standings, {}, [](const Standing& one) {
        return std::tuple(one.share(Outcome::kUnsafe), -one.share(Outcome::kDone),
                          one.share(Outcome::kError));
      });
      for (std::size_t s = 0; s < ranking.standings.size(); ++s)
        places_[{ranking.group, ranking.standings[s].label}] = {r, s};
    }
  }

  void pair(const CaseResult& result) {
    const std::pair trial(result.scene_number, result.seed);
    if (std::exchange(trial_, trial) != trial) close_trial();
    if (result.outcome != Outcome::kDone || !result.metrics) return;
    Finisher& finisher = finishers_.emplace_back(Finisher{place_of(result)});
    for (std::size_t q = 0; q < kQualities.size(); ++q)
      finisher.figures[q] = *result.metrics.*kQualities[q].member;
  }

  Summary finish() {
    close_trial();
    return std::move(summary_);
  }

 private:
  Standing& at(const Place& place) {
    return summary_.rankings[place.ranking].standings[place.standing];
  }

  Place& place_of(const CaseResult& result) {
    const std::string group = label_of(result, summary_.grouping.group_by);
    const std::string label = label_of(result, summary_.grouping.rank);
    const auto [ranking, new_group] = groups_.try_emplace(group, summary_.rankings.size());
    if (new_group) summary_.rankings.push_back({group});
    std::vector<Standing>& standings = summary_.rankings[ranking->second].standings;
    const auto [place, new_line] =
        places_.try_emplace({group, label}, Place{ranking->second, standings.size()});
    if (new_line) standings.push_back({label});
    return place->second;
  }

  /// A line that pools contestants has several cases in a trial; the first's median then counts.
  void close_trial() {
    std::map<std::size_t, std::array<Distribution, kQualities.size()>> firsts;
    for (const auto& [place, figures] : finishers_) {
      if (place.standing != 0) continue;
      auto& first = firsts[place.ranking];
      for (std::size_t q = 0; q < figures.size(); ++q) {
        if (figures[q]) first[q].add(*figures[q]);
      }
    }
    for (const auto& [place, figures] : finishers_) {
      const auto first = firsts.find(place.ranking);
      if (first == firsts.end()) continue;
      Standing& standing = at(place);
      ++standing.shared;
      for (std::size_t q = 0; q < figures.size(); ++q) {
        if (!figures[q] || first->second[q].count() == 0) continue;
        standing.qualities[q].own.add(*figures[q]);
        standing.qualities[q].first.add(first->second[q].median());
      }
    }
    finishers_.clear();
  }

  Summary summary_;
  std::map<std::string, std::size_t> groups_;
  std::map<std::pair<std::string, std::string>, Place> places_;
  std::uint64_t latest_scene_ = 0;
  std::pair<std::uint64_t, std::uint64_t> trial_;
  std::vector<Finisher> finishers_;
};

}  // namespace

std::optional<double> Paired::change() const {
  constexpr double kNothing = 1e-3;
  if (first.count() == 0 || first.median() < kNothing) return std::nullopt;
  return own.median() / first.median() - 1;
}

Summary summarise(const ResultSource& results, const Grouping& grouping) {
  Tally tally(grouping);
  results([&](const CaseResult& result) { tally.count(result); });
  tally.rank();
  results([&](const CaseResult& result) { tally.pair(result); });
  return tally.finish();
}

}  // namespace overtake
