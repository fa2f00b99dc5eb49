#include "overtake/planning/auto/excuse.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/planning/rows.hpp"

namespace overtake::automatic {
namespace {

/// What a plan keeps for its tracking, on both sides together.
constexpr double kMargins = 0.1;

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

/// The row's obstacles, and those on the road that are too near `s` to steer round one by one.
std::vector<std::size_t> standing_near(const Space& space, const Row& row, double s) {
  const World& world = space.world;
  const Range near = Range{s, s}.grown(pull_out_gap(world, world.scene.road.lane_width));
  std::vector<std::size_t> all = row.obstacles;
  for (const Occupancy& one : space.standing) {
    const bool on_road = one.print.offset.overlaps(world.route.edges(one.print.s.middle()));
    if (on_road && one.print.s.overlaps(near) && std::ranges::count(all, one.obstacle) == 0)
      all.push_back(one.obstacle);
  }
  return all;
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
  const std::vector<std::size_t> crowd = standing_near(space, row, blocked_at);
  if (gap < 0 || gap >= needed || blocked_at > row.print.s.max ||
      crowd.size() > row.obstacles.size()) {
    return {
        at_row(world, row, "no_path",
               fmt::format("no way was found {} {} at s = {:.1f} m",
                           crowd.size() > row.obstacles.size() ? "between" : "past",
                           ids_of(world, crowd), row.print.s.min - world.start.s)),
        fmt::format("{} would help", crowd.size() > 1 ? "more room between them" : "a wider road")};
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
      const double missing = *narrow->needed - *narrow->available + kMargins * world.scale();
      return {narrow, fmt::format("{:.2f} m more width would do", missing)};
    }
    if (!first) first = row;
  }
  return first ? out_of_reach(space, *first, blocked_at) : road_gives_out(space, blocked_at);
}

Excuse no_gap_in_traffic(const Space& space) {
  const World& world = space.world;
  const std::vector<Row> rows = rows_ahead(world, space.lane, 0);
  if (space.movers.empty() || rows.empty() || rows.front().speed > 0 ||
      !slower_start(space).empty())
    return {};
  return {at_row(world, rows.front(), "traffic",
                 fmt::format("no gap in the traffic was found to pass {} at s = {:.1f} m",
                             ids_of(world, rows.front().obstacles),
                             rows.front().print.s.min - world.start.s)),
          "an earlier or longer gap would do"};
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
