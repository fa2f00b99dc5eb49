#pragma once

#include <optional>
#include <vector>

#include "overtake/planning/sigmoid.hpp"

namespace overtake::loop {

/// The sigmoid's two stages, begun before the length of the row is known. Stage I is fixed at the
/// start; stage II is put off for as long as more of the row comes into view, or until it is
/// released.
class StagedPass {
 public:
  StagedPass(const World& world, const SigmoidShape& shape, const Pass& pass);

  /// Takes in what is seen now: a longer row, or a wider one.
  void update(const World& world);
  /// Whether the vehicle is where stage II could begin, with the row's far end seen or left behind.
  [[nodiscard]] bool is_at_end(const World& world) const;
  /// Fixes stage II, at the nearest place that is left.
  void release(const World& world) { back_ = shape_.back(return_from(world), last_s_); }

  [[nodiscard]] bool is_released() const { return back_.has_value(); }
  [[nodiscard]] bool has_pulled_out(const World& world) const { return world.start.s >= out_.to; }
  [[nodiscard]] bool is_over(const World& world) const {
    return back_ && world.start.s >= back_->to;
  }
  [[nodiscard]] Side side() const { return side_; }

  /// From the ego to back in lane.
  [[nodiscard]] Path path(const World& world) const;

 private:
  [[nodiscard]] double return_from(const World& world) const;

  struct Widening {
    SigmoidStage stage;
    double shift = 0;
  };

  SigmoidShape shape_;
  Side side_;
  double from_offset_;
  double first_offset_;
  double offset_;
  double row_end_;
  double last_s_;
  bool end_assumed_ = false;
  SigmoidStage out_;
  std::vector<Widening> widenings_;
  std::optional<SigmoidStage> back_;
};

}  // namespace overtake::loop
