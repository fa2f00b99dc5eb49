#pragma once

#include <optional>
#include <vector>

#include "overtake/cloud/filter_chain.hpp"
#include "overtake/cloud/pose_track.hpp"
#include "overtake/perception/detector.hpp"
#include "overtake/perception/tracker.hpp"
#include "overtake/scene/route.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

struct PerceiverSettings {
  FilterChain filters;  ///< For a scan that has no height field yet. It must have a ground step.
  Params detector;
  Params tracker;
};

/// From scans to scenes, frame after frame.
///
///     Perceiver perceiver(setting);
///     for (...) Scene scene = perceiver.observe(scan);
class Perceiver {
 public:
  /// `setting` gives each scene its vehicle, road and task; its obstacles and results are dropped.
  /// Throws InputError for a road with no length or a bad parameter.
  explicit Perceiver(Scene setting, PerceiverSettings settings = {});

  /// The scene that `scan` shows. The scan is of finite points in the vehicle's frame, whose origin
  /// is at any height over the centre of the rear axle, and may be raw or filtered.
  ///
  /// A scan with a pose and a time puts the ego there, with the speed that the poses give, and its
  /// obstacles are tracked. Any other is taken on its own, from its pose or else the setting's ego.
  /// A default road moves along with the ego. Throws InputError.
  [[nodiscard]] Scene observe(PointCloud scan, const CameraFrame* camera = nullptr);

  /// What each step of the latest `observe` left, and how long it took.
  [[nodiscard]] const std::vector<StepReport>& steps() const { return steps_; }

 private:
  [[nodiscard]] Scene scene_at(const FrameInfo& info, const FrameInfo& before) const;
  [[nodiscard]] std::vector<Detection> detect(const PointCloud& scan, const Scene& scene,
                                              const CameraFrame* camera);

  Scene setting_;
  PerceiverSettings settings_;
  std::optional<Route> route_;  ///< Empty for a default road.
  std::optional<double> s_;     ///< The ego's latest, on the route.
  Tracker tracker_;
  FrameInfo latest_;
  std::vector<StepReport> steps_;
};

/// The line that a recording drove, as a road's centre line. It is carried on straight for `behind`
/// and `ahead` metres past its ends.
[[nodiscard]] std::vector<Vec2> driven_centerline(const PoseTrack& track, double behind,
                                                  double ahead);

}  // namespace overtake
