#pragma once

#include <cstdint>
#include <vector>

#include "overtake/cloud/rig.hpp"
#include "overtake/scene/world.hpp"
#include "overtake/simulation/lidar_model.hpp"
#include "overtake/simulation/lidar_rays.hpp"

namespace overtake {

struct LidarSettings {
  double range_noise = 0.02;  ///< The standard deviation of a range.
  double dropout = 0;         ///< The share of returns that are lost.
  double max_range = 300;     ///< If less than a sensor's own.
  double slope = 0;           ///< Of the ground along the ego's first heading, as rise over run.
  double slope_start = 10;    ///< How far ahead of the ego's first pose the slope begins.
  double kerb = 0;            ///< Its height, at the edges of the drivable surface.
  std::uint64_t seed = 0;
};

/// The scans that a rig would record in a world. Obstacles are solid boxes that hide what is behind
/// them, a whole scan is taken at one instant, and the ego's own body is not in it.
class LidarSimulator {
 public:
  /// Keeps the reference. Throws InputError for a sensor of an unknown model.
  LidarSimulator(const World& world, Rig rig, const LidarSettings& settings = {});

  /// All sensors' returns at time `t`, with the ego at `ego`, in the vehicle's frame with its
  /// origin on the ground. The cloud has intensity and ring fields, its time, and its pose in the
  /// map. The same arguments give the same points.
  [[nodiscard]] PointCloud scan(const Pose& ego, double t) const;
  /// The same, as a cloud for each sensor in its own frame.
  [[nodiscard]] std::vector<PointCloud> scan_each(const Pose& ego, double t) const;

 private:
  struct Beams {
    std::vector<Vec3> rays;  ///< In the sensor's frame; column by column, with a ray for each ring.
    std::size_t rings = 0;
    double max_range = 0;
  };

  [[nodiscard]] Transform map_from_vehicle(const Pose& ego) const;
  [[nodiscard]] RayCaster caster_at(const Vec3& origin, double t, double reach) const;
  [[nodiscard]] PointCloud scan_with(std::size_t sensor, const Pose& ego, double t) const;

  const World& world_;
  Rig rig_;
  LidarSettings settings_;
  Terrain terrain_;
  std::vector<Beams> beams_;
  std::vector<KerbPiece> kerbs_;
};

/// Where a scene has its ego at time `t`: on its run, or else on its plan, or else following the
/// road at its starting speed. A run ends where its last state is.
[[nodiscard]] Pose ego_pose_at(const World& world, double t);

}  // namespace overtake
