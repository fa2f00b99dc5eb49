#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

#include "overtake/study/ranking.hpp"

namespace overtake {

/// Earlier results to hold new ones against. Cases are matched by the scene's name (or number, if
/// it has none), the contestant and the seed; those that share all three, in order.
class Baseline {
 public:
  /// `tolerance` is the share by which a quality may get worse.
  explicit Baseline(double tolerance) : tolerance_(tolerance) {}

  void add(const CaseResult& earlier);
  /// What got worse, in words; empty if nothing did, or if the case is new.
  [[nodiscard]] std::string regression(const CaseResult& result);

  [[nodiscard]] std::size_t matched() const { return matched_; }
  [[nodiscard]] std::size_t unmatched() const { return entries_.size(); }

 private:
  struct Entry {
    Outcome outcome = Outcome::kDone;
    std::array<double, kQualities.size()> figures{};  ///< NaN for none.
  };

  [[nodiscard]] static Entry entry_of(const CaseResult& result);

  double tolerance_;
  std::multimap<std::uint64_t, Entry> entries_;
  std::size_t matched_ = 0;
};

}  // namespace overtake
