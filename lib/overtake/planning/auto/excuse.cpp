#include "overtake/planning/auto/excuse.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/planning/rows.hpp"

namespace overtake::automatic {
namespace {

Violation at_row(const World& world, const Row& row, const char* kind, std::string message) {
  return {.kind = kind,
          .message = std::move(message),
          .obstacle = world.scene.obstacles[row.obstacles.front()].id,
          .s = row.print.s.min - world.start.s,
          .position = world.line.to_world({row.print.s.min, row.print.offset.middle()})};
}

Excuse road_gives_out(const Space& space, double blocked_at) {
  const World& world = space.world;
  const bool ends = blocked_at >= space.end - space.step;
  const double s = ends ? world.route.end() : blocked_at;
  return {Violation{.kind = ends ? "road_end" : "road_edge",
                    .message = fmt::format("the road {} at s = {:.1f} m",
                                           ends ? "ends" : "is too narrow", s - world.start.s),
                    .s = s - world.start.s,
                    .position = world.line.to_world({s, 0})}};
}

/// For a row that has room beside it.
Excuse out_of_reach(const Space& space, const Row& row, double blocked_at) {
  const World& world = space.world;
  const double needed =
      pull_out_gap(world, passage_beside(world, row).offset_near(0) - world.start.offset);
  if (blocked_at >= space.end - space.step) {
    if (auto refusal =
            road_too_short(world, std::max(row.print.s.max + needed, space.end + world.scale()))) {
      return {std::move(refusal), "a longer road would do"};
    }
  }
  const std::string ids = ids_of(world, row.obstacles);
  const double gap = row.print.s.min - world.start.s - world.vehicle.front();
  if (gap < 0 || gap >= needed || blocked_at > row.print.s.max) {
    return {at_row(world, row, "no_path",
                   fmt::format("no way was found past {} at s = {:.1f} m", ids,
                               row.print.s.min - world.start.s))};
  }
  Violation refusal =
      at_row(world, row, "pull_out",
             fmt::format("a gap of {:.1f} m to {} is too short to pull out", gap, ids));
  refusal.needed = needed;
  refusal.available = gap;
  return {refusal, fmt::format("{:.1f} m would do", needed)};
}

}  // namespace

Excuse excuse_for(const Space& space, double from, double blocked_at) {
  const World& world = space.world;
  std::optional<Row> first;
  for (const Row& row : rows_ahead(world, space.lane, 0)) {
    if (row.speed > 0 || row.print.s.max < from ||
        row.print.s.min > blocked_at + world.vehicle.length())
      continue;
    if (const std::optional<Violation> narrow = passage_beside(world, row).refusal) {
      return {narrow, fmt::format("{:.2f} m more width would do",
                                  std::max(*narrow->needed - *narrow->available, 0.01))};
    }
    if (!first) first = row;
  }
  return first ? out_of_reach(space, *first, blocked_at) : road_gives_out(space, blocked_at);
}

Excuse short_of_sight(double needed, double available) {
  return {
      Violation{.kind = "sight_distance",
                .message = fmt::format(
                    "passing needs {:.0f} m of the passing lane in sight, and there are {:.0f} m",
                    std::ceil(needed), available),
                .needed = needed,
                .available = available},
      "more sight or a lower speed limit would do"};
}

std::string slower_start(const Space& space) {
  const World& world = space.world;
  const std::vector<Row> rows = rows_ahead(world, space.lane, 0);
  if (rows.empty()) return "";
  const Row& row = rows.front();
  const double gap = row.print.s.min - world.start.s - world.vehicle.front();
  const double room = gap - world.scene.task.clearance;
  const double needed =
      world.vehicle.braking_distance(std::max(world.scene.ego.speed - row.speed, 0.0));
  if (room <= 0 || needed <= room) return "";
  return fmt::format(
      "{:.1f} m/s or a gap of {:.1f} m would do",
      std::floor(10 * (row.speed + std::sqrt(1.9 * world.vehicle.max_decel * room))) / 10,
      needed / 0.95 + gap - room);
}

}  // namespace overtake::automatic
