#pragma once

#include <optional>
#include <vector>

#include "overtake/planning/hybrid_astar/smoother.hpp"
#include "overtake/planning/standing_rows.hpp"

namespace overtake::hybrid {

/// The parameters of the search and the smoother.
[[nodiscard]] ParamSpecs search_params();

/// Builds one plan's path from the lane and from legs, which it searches and smooths.
class PathFinder {
 public:
  /// Adds the defaults that `params` lacks. Keeps a reference to the request's world.
  /// Each metre that is one lane aside costs `lane_weight` metres more; with 0, only a leg's two
  /// ends guide it.
  PathFinder(const Request& request, Params& params, double lane_weight);

  /// The length of road that a lane change at the cruising speed would like to have.
  [[nodiscard]] double lane_change_length() const;

  /// Searches with the curves that the cruising speed allows, then with full lock, and then on a
  /// finer grid with less margin. Adds the leg to the path, or returns why not. Legs come in order.
  [[nodiscard]] std::optional<Violation> add(const Leg& leg);
  /// Adds a stretch that runs parallel to the road.
  void add_parallel(const Range& stretch, double offset);
  /// Drops the legs that begin at or after `s`.
  void drop_from(double s);

  /// Drives the legs, and the lane between them. It must make all the passes of `rows`.
  [[nodiscard]] Proposal propose(const StandingRows& rows);
  /// Of the path so far; empty between legs.
  [[nodiscard]] std::optional<double> offset_at(double s) const;

 private:
  struct Attempt {
    double curvature = 0;
    double resolution = 0;
    double margin = 0;
    int turns = 2;
  };
  struct Failure {
    bool is_out_of_budget = false;
    double furthest_s = 0;
  };

  [[nodiscard]] double smoothing_length(double curvature) const;
  [[nodiscard]] std::optional<Failure> try_leg(const Leg& leg, const Attempt& attempt);
  [[nodiscard]] Violation refusal_for(const Failure& failure) const;

  const World& world_;
  bool wants_sketches_;
  double lane_weight_;
  double resolution_;
  double margin_;
  double berth_;
  double smoothness_;
  double heuristic_weight_;
  std::size_t max_nodes_;
  double cruise_curvature_;
  std::size_t nodes_ = 0;
  std::size_t searches_ = 0;
  std::vector<OffsetSpline> legs_;
  std::vector<Sketch> sketches_;
};

/// The lane's state at `s`, which at the start is the ego's.
[[nodiscard]] Lateral lane_state(const StandingRows& rows, double s);

/// The s by which the rear axle is to be back in lane after a pass: `wanted`, or less if the pass's
/// room ends or something stands in the lane before that.
[[nodiscard]] double return_s(const World& world, const Pass& pass, double wanted);

}  // namespace overtake::hybrid
