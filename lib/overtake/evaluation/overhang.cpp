#include "overtake/evaluation/overhang.hpp"

#include <algorithm>
#include <map>

namespace overtake {
namespace {

constexpr double kStripWidth = 0.2;

/// What was swept beyond each edge, as the deepest offset in each narrow strip across the road.
class Strips {
 public:
  explicit Strips(const World& world) : world_(world), width_(kStripWidth * world.scale()) {}

  void add(const Box& body, double near_s) {
    const std::array<Vec2, 4> corners = body.corners();
    RoadPoint before = world_.line.project(corners.back(), near_s);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Vec2 from = corners[(i + 3) % 4];
      const std::size_t steps = step_count(norm(corners[i] - from), 4 * width_);
      for (std::size_t k = 1; k <= steps; ++k) {
        const RoadPoint next = world_.line.project(
            mix(from, corners[i], static_cast<double>(k) / static_cast<double>(steps)), before.s);
        add(before, next);
        before = next;
      }
    }
  }

  [[nodiscard]] double area() const {
    double area = 0;
    for (const auto& [strip, reach] : reaches_) {
      const double s = static_cast<double>(strip) * width_;
      const Range edges = world_.route.edges(s);
      for (const Range& part : {Range{edges.max, reach.max}, Range{reach.min, edges.min}}) {
        if (!part.empty())
          area += part.size() * width_ * std::abs(1 - world_.line.at(s).curvature * part.middle());
      }
    }
    return area;
  }

 private:
  void add(RoadPoint a, RoadPoint b) {
    if (a.s > b.s) std::swap(a, b);
    for (auto strip = static_cast<long>(std::ceil(a.s / width_));
         static_cast<double>(strip) * width_ < b.s; ++strip) {
      reaches_[strip].include(
          mix(a.offset, b.offset, (static_cast<double>(strip) * width_ - a.s) / (b.s - a.s)));
    }
  }

  const World& world_;
  double width_;
  std::map<long, Range> reaches_;
};

}  // namespace

Overhang overhang_of(const World& world, const Motion& motion) {
  Overhang overhang;
  Strips strips(world);
  for (std::size_t i = 0; i < motion.states.size(); ++i) {
    const Box body = world.vehicle.body(motion.states[i].pose());
    const double depth = -world.route.room(body, motion.places[i].s, Surface::kDrivable).room;
    if (depth <= 0) continue;
    overhang.depth = std::max(overhang.depth, depth);
    strips.add(body, motion.places[i].s);
  }
  overhang.area = strips.area();
  return overhang;
}

}  // namespace overtake
