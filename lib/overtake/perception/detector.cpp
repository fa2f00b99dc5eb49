#include "overtake/perception/detector.hpp"

#include <algorithm>
#include <numeric>

#include "overtake/cloud/cell_index.hpp"
#include "overtake/geometry/box_index.hpp"
#include "overtake/perception/clusters.hpp"

namespace overtake {
namespace {

/// Past this range a pedestrian or a pole may give no more than two returns.
constexpr double kSparseRange = 20;

std::vector<Vec3> flattened(const Columns& columns) {
  std::vector<Vec3> points;
  points.reserve(columns.size());
  for (const Column& column : columns) points.push_back({column.at.x, column.at.y, 0});
  return points;
}

std::size_t count_points(const Columns& columns) {
  std::size_t count = 0;
  for (const Column& column : columns) count += column.points;
  return count;
}

/// Removes what lies within the body, and the mirrors, masts and racks that stick out of it: things
/// near the sensor that are small and do not reach down towards the ground.
void remove_own_body(Columns& columns, const Vehicle& vehicle, const Params& params) {
  constexpr double kGap = 0.25;
  Box body = vehicle.body({});
  body.half_length += params["body_margin"];
  body.half_width += params["body_margin"];
  std::erase_if(columns, [&](const Column& column) { return body.contains(column.at); });

  const double reach = params["mount_range"];
  Columns near;
  const auto is_near = [&](const Column& column) { return column.range < reach + kGap; };
  std::ranges::copy_if(columns, std::back_inserter(near), is_near);
  std::erase_if(columns, is_near);
  for (const Indices& group : euclidean_clusters(flattened(near), {kGap})) {
    Range heights;
    Range ranges;
    for (const std::uint32_t i : group) {
      heights.include(near[i].height);
      ranges.include(near[i].range);
    }
    if (ranges.max <= reach && heights.min >= 0.5 && heights.size() <= 0.45) continue;
    for (const std::uint32_t i : group) columns.push_back(near[i]);
  }
}

/// Fewer far away, and more of what hangs in the air nearby, as snow, spray and exhaust do.
double points_needed(double range, const Range& height, double usual) {
  if (range > kSparseRange) return usual - 1;
  const bool is_airborne = height.min > 0.5 + 0.035 * range;
  return is_airborne ? 4 * usual : usual;
}

/// The clusters that are obstacles. One with too few points counts if it is right beside another,
/// as the glimpses of a car behind a car are.
std::vector<Indices> obstacle_clusters(const Columns& columns, Vec2 sensor, const Params& params) {
  constexpr double kBeside = 1.2;
  const ClusterTolerance tolerance{params["tolerance"], params["spread"], 1.0};
  std::vector<Indices> kept;
  std::vector<Indices> sparse;
  CellIndex occupied(columns.size());
  const auto cell_at = [](Vec2 at) {
    return Cell{cell_number(2 * at.x / kBeside), cell_number(2 * at.y / kBeside)};
  };
  for (Indices& cluster :
       euclidean_clusters(flattened(columns), tolerance, {sensor.x, sensor.y, 0})) {
    double points = 0;
    Range height;
    for (const std::uint32_t i : cluster) {
      points += columns[i].points;
      height.include(columns[i].height);
    }
    if (height.max < params["min_height"]) continue;
    const bool is_sparse =
        points < points_needed(columns[cluster.front()].range, height, params["min_points"]);
    if (!is_sparse) {
      for (const std::uint32_t i : cluster) occupied.insert(cell_at(columns[i].at));
    }
    (is_sparse ? sparse : kept).push_back(std::move(cluster));
  }
  for (Indices& cluster : sparse) {
    const Column& column = columns[cluster.front()];
    const Cell own = cell_at(column.at);
    bool is_beside = false;
    for (std::int64_t x = own.x - 2; x <= own.x + 2; ++x) {
      for (std::int64_t y = own.y - 2; y <= own.y + 2; ++y)
        is_beside |= occupied.find({x, y}) != CellIndex::kAbsent;
    }
    if (is_beside && column.range > kSparseRange / 2) kept.push_back(std::move(cluster));
  }
  return kept;
}

/// Grows `host` about a fragment of itself, if it is one: part of a roof or of a flank seen at a
/// grazing angle, which lies in its box or just outside.
bool absorb(Detection& host, const Detection& fragment, const Columns& columns) {
  constexpr double kMargin = 0.3;
  const bool names_host = fragment.named_by_camera && size_of(fragment.kind).usual_width > 1;
  if (fragment.named_by_camera && (host.named_by_camera || !names_host)) return false;
  if (fragment.height.max > host.height.max + 1.2) return false;
  Bounds extent;
  for (const std::uint32_t i : fragment.columns) extent.include(host.seen.to_local(columns[i].at));
  const Vec2 middle = host.seen.to_local(host.box.center);
  const auto reach = [](const Range& range, double from) {
    return std::max(range.max - from, from - range.min);
  };
  if (reach(extent.x, middle.x) > host.box.half_length + kMargin ||
      reach(extent.y, middle.y) > host.box.half_width + kMargin) {
    return false;
  }
  extent = extent.grown(kColumnSize / 2);
  const std::array<double, 4> past{
      extent.x.max - host.seen.half_length, extent.y.max - host.seen.half_width,
      -extent.x.min - host.seen.half_length, -extent.y.min - host.seen.half_width};
  for (std::size_t side = 0; side < past.size(); ++side) {
    if (past[side] > 0) push_side(host.seen, side, past[side]);
    if (past[side] > kMargin) host.edges[side] = Edge::kHidden;
  }
  host.height.include(fragment.height);
  host.points += fragment.points;
  if (names_host) {
    host.kind = fragment.kind;
    host.named_by_camera = true;
  }
  return true;
}

/// Gives each vehicle its hidden part and the fragments that lie there. `objects` are nearest
/// first.
void complete_vehicles(std::vector<Detection>& objects, const Columns& columns, Vec2 sensor) {
  std::vector<Bounds> bounds;
  bounds.reserve(objects.size());
  for (const Detection& object : objects) bounds.push_back(bounds_of(object.seen));
  const BoxIndex index(bounds);
  for (std::size_t i = 0; i < objects.size(); ++i) {
    Detection& host = objects[i];
    if (host.points == 0 || size_of(host.kind).safe_length == 0) continue;
    assume_hidden_part(host, sensor);
    index.for_each_in(bounds_of(host.box).grown(0.3), [&](std::size_t other) {
      Detection& fragment = objects[other];
      // A nearer vehicle is complete already, and may reach outside this one.
      const bool is_open = other > i || (other < i && size_of(fragment.kind).safe_length == 0);
      if (is_open && fragment.points > 0 && absorb(host, fragment, columns)) fragment.points = 0;
    });
    assume_hidden_part(host, sensor);
  }
  std::erase_if(objects, [](const Detection& object) { return object.points == 0; });
}

}  // namespace

const MethodInfo& detector_info() {
  static const MethodInfo info{
      "detect",
      "clusters the points from above, and fits boxes to the clusters",
      {{"tolerance", "m", {0.1, 5}, 0.5, "points nearer to each other than this belong together"},
       {"spread", "rad", {0, 0.2}, 0.02, "that distance over the range, farther out, up to 1 m"},
       {"min_points",
        "",
        {1, 1e6},
        3,
        "the fewest points of an obstacle nearby; one fewer past 20 m",
        ParamKind::kInteger},
       {"min_height", "m", {0, 5}, 0.2, "the least height of an obstacle"},
       {"headroom", "m", {0, 100}, 0.2, "points this far above the vehicle's height still count"},
       {"body_margin", "m", {0, 5}, 0.1, "points this near to the vehicle's body are its own"},
       {"mount_range",
        "m",
        {0, 10},
        2.2,
        "small things that hang this near to the sensor are the vehicle's own"}}};
  return info;
}

Detections detect_objects(const DetectorInput& input, const Params& params) {
  const Params values = with_defaults(detector_info().params, params);
  const Vec2 sensor = sensor_position(input.cloud).xy();
  Detections found;
  Columns columns = columns_of(input.cloud, sensor, input.vehicle.height + values["headroom"]);
  found.steps.push_back({"height", count_points(columns)});
  remove_own_body(columns, input.vehicle, values);
  found.steps.push_back({"body", count_points(columns)});

  const Sight sight(columns, sensor);
  std::size_t kept = 0;
  for (Indices& cluster : obstacle_clusters(columns, sensor, values)) {
    const double road_yaw = input.road_near(columns[cluster.front()].at).yaw;
    std::vector<FittedBox> boxes = fit_boxes(columns, std::move(cluster), sight, road_yaw);
    for (FittedBox& box : boxes) {
      Detection& object = found.objects.emplace_back(describe(std::move(box), columns, sight));
      object.is_piece = boxes.size() > 1;
      classify(object, sight, input.road_near(object.seen.center));
      kept += object.points;
    }
  }
  found.steps.push_back({"clusters", kept});

  std::ranges::stable_sort(found.objects, {},
                           [&](const Detection& object) { return distance(object.seen, sensor); });
  if (input.camera != nullptr) {
    name_by_camera(found.objects, columns, *input.camera,
                   inverse(input.cloud.info.cloud_from_sensor));
  }
  complete_vehicles(found.objects, columns, sensor);
  return found;
}

}  // namespace overtake
