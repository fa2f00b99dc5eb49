#include "overtake/simulation/loop/staged_pass.hpp"

#include <algorithm>

namespace overtake::loop {

StagedPass::StagedPass(const World& world, const SigmoidShape& shape, const Pass& pass)
    : shape_(shape),
      side_(pass.passage.side),
      from_offset_(world.start.offset),
      first_offset_(shape.passing_offset(pass.passage)),
      offset_(first_offset_),
      row_end_(pass.row.print.s.max),
      last_s_(world.route.end() - world.vehicle.front() - world.scale()),
      out_(shape.out(pass.row.print.s, world.start.s)) {
  update(world);
}

void StagedPass::update(const World& world) {
  if (back_) return;
  const double least_gap = shape_.safe_distance + shape_.return_distance + shape_.obstacle_distance;
  const Range lane = Range{0, 0}.grown(world.vehicle.width / 2 + world.scene.task.clearance);
  for (const Occupancy& one : occupancies_in(world, {world.start.s, kInfinity})) {
    if (one.speed != 0 || !one.print.offset.overlaps(lane) ||
        one.print.s.min > row_end_ + least_gap)
      continue;
    if (one.print.s.max >= row_end_ - world.scale())
      end_assumed_ = world.scene.obstacles[one.obstacle].length_assumed;
    row_end_ = std::max(row_end_, one.print.s.max);
    const Passage passage = passage_beside(world, {{one.obstacle}, one.print});
    if (passage.refusal || passage.side != side_) continue;
    const double shift = shape_.passing_offset(passage) - offset_;
    if (sign_of(side_) * shift < 0.15 * world.scale()) continue;
    const double length = shape_.obstacle_distance;
    widenings_.push_back(
        {{world.start.s, world.start.s + length / 2, world.start.s + length, shape_.k}, shift});
    offset_ += shift;
  }
}

double StagedPass::return_from(const World& world) const {
  // Pure pursuit starts to turn one look-ahead early, so an unreleased return stays that far off.
  const double ahead = std::max(2 * world.vehicle.wheelbase, 2 * world.scene.ego.speed);
  return std::max({row_end_ + shape_.safe_distance, out_.to, world.start.s + ahead});
}

bool StagedPass::is_at_end(const World& world) const {
  return world.start.s >= row_end_ - (end_assumed_ ? 0 : world.vehicle.length());
}

Path StagedPass::path(const World& world) const {
  const SigmoidStage back = back_.value_or(shape_.back(return_from(world), last_s_));
  const auto offset = [&](double s) {
    double out = mix(from_offset_, first_offset_, out_(s));
    for (const Widening& widening : widenings_) out += widening.shift * widening.stage(s);
    return out * (1 - back(s));
  };
  return path_from_offsets(world,
                           {world.start.s, std::max({back.to + world.scale(), finish_s(world),
                                                     world.start.s + world.scale()})},
                           offset);
}

}  // namespace overtake::loop
