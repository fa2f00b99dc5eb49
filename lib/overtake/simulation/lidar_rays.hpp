#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "overtake/cloud/transform.hpp"
#include "overtake/geometry/box.hpp"

namespace overtake {

/// Ground that is level up to a line and rises steadily past it.
struct Terrain {
  Pose foot;         ///< On that line, facing uphill.
  double slope = 0;  ///< Rise over run; negative for a fall.
  double kerb = 0;   ///< How much higher the ground is beside the road.

  /// Of the road.
  [[nodiscard]] double z_at(Vec2 place) const {
    return slope * std::max(foot.to_local(place).x, 0.0);
  }
};

/// An upright box that stands on the ground.
struct Solid {
  Box box;
  double top = 0;  ///< Its z.
};

/// A straight piece of the road's edge, with the road on its left.
struct KerbPiece {
  Vec2 from;
  Vec2 to;
};

struct RayHit {
  double range = kInfinity;
  bool is_solid = false;
};

/// What can be seen from one point. Shapes are sorted by direction, so a ray meets only a few.
class RayCaster {
 public:
  RayCaster(const Vec3& origin, const Terrain& terrain, const std::vector<Solid>& solids,
            const std::vector<KerbPiece>& kerbs);

  /// `ray` has length 1. A solid that encloses the origin is not seen.
  [[nodiscard]] RayHit cast(const Vec3& ray) const;

 private:
  static constexpr std::size_t kWedges = 1024;
  using Wedges = std::vector<std::vector<std::uint32_t>>;

  static void add_to_wedges(Wedges& wedges, Vec2 a, Vec2 b, std::size_t shape);
  [[nodiscard]] double range_to_level(const Vec3& ray, double lift) const;
  [[nodiscard]] double range_to_ground(const Vec3& ray, std::size_t wedge) const;

  // All relative to the origin.
  Terrain terrain_;
  Vec2 uphill_;
  double past_foot_ = 0;
  double altitude_ = 0;  ///< Above the level part.
  std::vector<Solid> solids_;
  std::vector<KerbPiece> kerbs_;
  Wedges solids_in_{kWedges};
  Wedges kerbs_in_{kWedges};
};

}  // namespace overtake
