#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "overtake/safety/motion.hpp"

namespace overtake {

/// A time that tells something about a result.
struct Moment {
  /// In order of weight. A refusal is about its spot and not about the ego; in a rejection the ego
  /// is on the rejected path.
  enum class Kind { kPassing, kTightest, kRefusal, kRejection, kFailure };

  Kind kind = Kind::kPassing;
  double t = 0;
  Pose ego;

  std::string caption;
  std::optional<Gap> gap;    ///< To be drawn as a measure.
  std::optional<Vec2> spot;  ///< To be crossed out.

  [[nodiscard]] bool is_driven() const {
    return kind != Kind::kRefusal && kind != Kind::kRejection;
  }
};

/// What there is to tell about one result, measured afresh from its poses.
struct Story {
  /// Keeps the reference.
  explicit Story(const Scene& of);

  /// The violation if there is one, or else the tightest spot; null if there is neither.
  [[nodiscard]] const Moment* key_moment() const;

  const Scene& scene;
  std::unique_ptr<World> world;
  Motion motion;  ///< Of the run, or else of the plan, or else the start alone.
  std::optional<Metrics> metrics;
  std::vector<Moment> moments;  ///< At most four, in order of time.
  std::string label;
  std::string_view colour;
  std::string outcome;  ///< "overtake · pass · reaches its goal".
  std::string figures;
  std::string reason;
};

/// Their labels name the planner, and whatever else tells them apart.
[[nodiscard]] std::vector<Story> stories_of(const std::vector<Scene>& results);

/// The vehicle, the task and the road in one line.
[[nodiscard]] std::string setting_of(const Scene& scene);

/// "state: overtaking (the lane is clear)".
[[nodiscard]] std::string describe(const Event& event);

}  // namespace overtake
