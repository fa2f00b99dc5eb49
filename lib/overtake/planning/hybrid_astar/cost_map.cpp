#include "overtake/planning/hybrid_astar/cost_map.hpp"

#include <algorithm>
#include <map>

namespace overtake::hybrid {
namespace {

/// The map reaches this many lanes to each side at the most.
constexpr double kMostLanes = 5;
/// A cell is blocked only if all of it is. The odd digits keep round sizes off the threshold.
constexpr double kBlur = 0.5037;
constexpr double kWrongSideFactor = 5;
/// Sideways for each metre along the road.
constexpr double kSteepest = 1.7;

/// The Voronoi field of Dolgov et al. 2010: 1 at an obstacle, and 0 beyond the berth and on the
/// ridge between two obstacles, so that narrow ways stay open.
double voronoi_field(double room, double ridge_room, double berth) {
  if (room >= berth || room >= ridge_room) return 0;
  const double gap = std::max(room, 0.0);
  return berth / (berth + gap) * (1 - gap / std::max(ridge_room, 1e-9)) * square(1 - gap / berth);
}

}  // namespace

CostMap::CostMap(const Corridor& corridor, const Layout& layout, double goal_offset)
    : world_(corridor.world),
      layout_(layout),
      columns_(step_count(layout.stretch.size(), layout.cell_length) + 1) {
  layout_.cell_length = layout.stretch.size() / static_cast<double>(columns_ - 1);
  const double side = sign_of(world_.scene.road.passing_side);
  Range across{0, 0};
  for (std::size_t i = 0; i < columns_; ++i) {
    const Range edges = world_.route.edges(s_of(i));
    across.include(side * edges.min);
    across.include(side * edges.max);
  }
  const auto rows_in = [&](double width) {
    return static_cast<std::ptrdiff_t>(
        step_count(std::min(width, kMostLanes * world_.scene.road.lane_width), layout.cell_width));
  };
  for (std::ptrdiff_t row = -rows_in(-across.min); row <= rows_in(across.max); ++row) {
    offsets_.push_back(side * static_cast<double>(row) * layout.cell_width);
  }
  costs_.reserve(columns_ * offsets_.size());
  for (std::size_t i = 0; i < columns_; ++i) {
    add_column(corridor.rooms_across(s_of(i), offsets_, 2 * layout.berth));
  }
  spread_from_goal(goal_offset);
}

double CostMap::s_of(std::size_t column) const {
  return layout_.stretch.min + static_cast<double>(column) * layout_.cell_length;
}

void CostMap::add_column(const std::vector<double>& rooms) {
  const Road& road = world_.scene.road;
  const auto is_blocked = [&](double room) { return room < -kBlur * layout_.cell_width; };
  for (auto row = rooms.begin(); row != rooms.end();) {
    if (is_blocked(*row)) {
      costs_.push_back(kInfinity);
      ++row;
      continue;
    }
    const auto end = std::find_if(row, rooms.end(), is_blocked);
    for (const double ridge_room = *std::max_element(row, end); row != end; ++row) {
      const double lanes =
          sign_of(road.passing_side) * offsets_[row - rooms.begin()] / road.lane_width;
      costs_.push_back(layout_.lane_weight * std::max(lanes, -kWrongSideFactor * lanes) +
                       voronoi_field(*row, ridge_room, layout_.berth) / 2);
    }
  }
}

/// The vehicle only goes forward along the road, so one sweep from the goal's column is enough.
void CostMap::spread_from_goal(double goal_offset) {
  const std::size_t rows = offsets_.size();
  const std::size_t reach = step_count(kSteepest * layout_.cell_length, layout_.cell_width);
  to_go_.assign(costs_.size(), kInfinity);
  to_go_[cell_of({layout_.stretch.max, goal_offset})] = 0;
  for (std::size_t column = columns_ - 1; column-- > 0;) {
    const double curvature = world_.line.at(s_of(column)).curvature;
    for (std::size_t row = 0; row < rows; ++row) {
      const std::size_t cell = column * rows + row;
      if (costs_[cell] == kInfinity) continue;
      const double along = layout_.cell_length * (1 - curvature * offsets_[row]);
      double least = kInfinity;
      for (std::size_t next = row - std::min(row, reach); next < std::min(row + reach + 1, rows);
           ++next) {
        const double length = norm({along, offsets_[next] - offsets_[row]});
        least = std::min(least, length * (1 + costs_[cell]) + to_go_[(column + 1) * rows + next]);
      }
      to_go_[cell] = least;
    }
  }
}

std::size_t CostMap::cell_of(RoadPoint point) const {
  const auto nearest = [](double place, std::size_t count) {
    return static_cast<std::size_t>(std::clamp(place + 0.5, 0.0, static_cast<double>(count - 1)));
  };
  return nearest((point.s - layout_.stretch.min) / layout_.cell_length, columns_) *
             offsets_.size() +
         nearest((point.offset - offsets_[0]) / (offsets_[1] - offsets_[0]), offsets_.size());
}

double CostMap::cost_to_go(RoadPoint point) const {
  const std::size_t cell = cell_of(point);
  return to_go_[cell] + s_of(cell / offsets_.size()) - point.s;
}

Sketch CostMap::sketch() const {
  // Cells are drawn as squares along x and y, so the map is sampled afresh.
  const double size = std::max(0.3 * world_.scale(), layout_.stretch.size() / 500);
  std::map<std::pair<double, double>, double> squares;
  for (std::size_t i = 0; i <= step_count(layout_.stretch.size(), size / 2); ++i) {
    const double s = layout_.stretch.min + static_cast<double>(i) * size / 2;
    const LinePoint line = world_.line.at(s);
    for (const double offset : offsets_) {
      const Vec2 place = line.beside(offset) / size;
      squares[{std::round(place.x), std::round(place.y)}] = cost(cell_of({s, offset}));
    }
  }
  Sketch sketch{.name = "cost map", .kind = Sketch::Kind::kCells, .cell_size = size};
  for (const auto& [place, value] : squares) {
    sketch.points.push_back(size * Vec2{place.first, place.second});
    sketch.values.push_back(std::min(value, 1.0));
  }
  return sketch;
}

}  // namespace overtake::hybrid
