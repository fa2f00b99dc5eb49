#include "overtake/formats/maps/lanelet2.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_map>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

using Id = std::string_view;

struct Node {
  Vec2 position;
  std::optional<double> elevation;
};

/// A way in one of its two directions.
struct Bound {
  XmlNode way;
  std::vector<Id> nodes;
  Polyline points;
  bool reversed = false;

  void reverse() {
    std::ranges::reverse(nodes);
    std::ranges::reverse(points);
    reversed = !reversed;
  }
  [[nodiscard]] std::pair<Id, bool> key() const { return {way.attribute("id"), reversed}; }
};

struct BoundPair {
  Bound left;
  Bound right;
};

std::string_view tag_of(const XmlNode& element, std::string_view key) {
  for (const XmlNode& tag : element.children("tag")) {
    if (tag.attribute("k") == key) return tag.attribute("v");
  }
  return {};
}

std::optional<bool> flag_of(const XmlNode& element, std::string_view key) {
  const std::string value = lower_case(tag_of(element, key));
  if (value.empty()) return std::nullopt;
  return value == "yes" || value == "true" || value == "1";
}

/// An editor keeps what was deleted in the file, and marks it.
std::vector<XmlNode> live(const XmlNode& osm, std::string_view kind) {
  std::vector<XmlNode> elements = osm.children(kind);
  std::erase_if(elements, [](const XmlNode& each) { return each.attribute("action") == "delete"; });
  return elements;
}

/// Tags for participants overrule the subtype, and shut out whom they do not name.
bool is_for_cars(const XmlNode& lanelet) {
  const std::string_view subtype = tag_of(lanelet, "subtype");
  if (subtype == "road_shoulder") return false;
  for (const char* key : {"participant:vehicle:car", "participant:vehicle"}) {
    if (const std::optional<bool> allowed = flag_of(lanelet, key)) return *allowed;
  }
  for (const XmlNode& tag : lanelet.children("tag")) {
    if (tag.attribute("k").starts_with("participant:") && tag.attribute("v") != "no") return false;
  }
  return subtype.empty() || subtype == "road" || subtype == "highway" || subtype == "play_street" ||
         subtype == "exit";
}

bool is_barrier(const XmlNode& way) {
  const std::string_view type = tag_of(way, "type");
  return type == "curbstone" || type == "road_border" || type == "guard_rail" || type == "fence" ||
         type == "wall" || type == "jersey_barrier";
}

/// Whether one may cross a bound towards the left of the driving direction, or towards the right.
bool may_cross(const Bound& bound, bool leftwards) {
  const bool to_its_left = leftwards != bound.reversed;
  for (const char* key : {"lane_change", to_its_left ? "lane_change:left" : "lane_change:right"}) {
    if (const std::optional<bool> allowed = flag_of(bound.way, key)) return *allowed;
  }
  const std::string_view subtype = tag_of(bound.way, "subtype");
  return tag_of(bound.way, "type").starts_with("line_") &&
         (subtype == "dashed" || subtype == (to_its_left ? "solid_dashed" : "dashed_solid"));
}

/// A bare number is in km/h.
std::optional<double> speed_limit_of(const XmlNode& lanelet) {
  std::string text(tag_of(lanelet, "speed_limit"));
  if (text.empty()) return std::nullopt;
  if (text.ends_with("kmh") || text.ends_with("mps")) {
    text.replace(text.size() - 3, 3, text.ends_with("kmh") ? "km/h" : "m/s");
  }
  try {
    const double limit = parse_quantity(parse_number(text) ? text + "km/h" : text, "m/s");
    return Range{0.05, 150}.contains(limit) ? std::optional(limit) : std::nullopt;
  } catch (const InputError& error) {
    lanelet.fail(fmt::format("speed_limit: {}", error.what()));
  }
}

/// A way may be drawn in either direction. The lanelet runs so that its left bound is on the left.
void align(BoundPair& bounds) {
  const Polyline& left = bounds.left.points;
  const Polyline& right = bounds.right.points;
  if (norm(left.front() - right.front()) + norm(left.back() - right.back()) >
      norm(left.front() - right.back()) + norm(left.back() - right.front())) {
    bounds.right.reverse();
  }
  const Polyline outline = outline_of({.left = left, .right = right});
  double area = 0;
  for (std::size_t i = 2; i < outline.size(); ++i) {
    area += cross(outline[i - 1] - outline[0], outline[i] - outline[0]);
  }
  if (area >= 0) return;
  bounds.left.reverse();
  bounds.right.reverse();
}

class Reader {
 public:
  Reader(const XmlNode& osm, const MapOrigin& origin) {
    const std::vector<XmlNode> nodes = live(osm, "node");
    const auto is_local = [](const XmlNode& node) { return !tag_of(node, "local_x").empty(); };
    if (origin.is_set() || !std::ranges::all_of(nodes, is_local))
      result_.projection.emplace(origin);
    for (const XmlNode& node : nodes) nodes_[node.attribute("id")] = read_node(node);
    for (const XmlNode& way : live(osm, "way")) {
      ways_.emplace(way.attribute("id"), way);
      if (is_barrier(way)) result_.map.barriers.push_back(bound_of(way).points);
    }
  }

  void add_lanelet(const XmlNode& lanelet) {
    const std::optional<Bound> left = member(lanelet, "left");
    const std::optional<Bound> right = member(lanelet, "right");
    if (!left || !right) lanelet.fail("a lanelet needs a left and a right way");
    BoundPair bounds{*left, *right};
    align(bounds);
    add_lane(lanelet, bounds);
    if (flag_of(lanelet, "one_way").value_or(true)) return;
    bounds.left.reverse();
    bounds.right.reverse();
    add_lane(lanelet, {bounds.right, bounds.left});
  }

  /// Lanelets follow each other where they share end nodes, and are neighbours where they share a
  /// way.
  Lanelet2Map finish() && {
    std::multimap<std::pair<Id, Id>, std::size_t> by_start;
    std::multimap<std::pair<Id, bool>, std::size_t> by_right;
    for (std::size_t i = 0; i < bounds_.size(); ++i) {
      by_start.insert({{bounds_[i].left.nodes.front(), bounds_[i].right.nodes.front()}, i});
      by_right.insert({bounds_[i].right.key(), i});
    }
    std::vector<Lane>& lanes = result_.map.lanes;
    for (std::size_t i = 0; i < bounds_.size(); ++i) {
      const auto& [left, right] = bounds_[i];
      for (auto [at, end] = by_start.equal_range({left.nodes.back(), right.nodes.back()});
           at != end; ++at) {
        link(lanes[i].successors, at->second);
      }
      for (auto [at, end] = by_right.equal_range(left.key()); at != end; ++at) {
        if (may_cross(left, true)) link(lanes[i].changes, at->second);
        if (may_cross(left, false)) link(lanes[at->second].changes, i);
      }
    }
    return std::move(result_);
  }

 private:
  static void link(std::vector<std::size_t>& links, std::size_t lane) {
    links.push_back(lane);
    require_within(static_cast<double>(links.size()), {0, kMaxLaneLinks}, "a lanelet's links");
  }

  Node read_node(const XmlNode& node) {
    Node result{.elevation = parse_number(tag_of(node, "ele"))};
    if (result_.projection) {
      result.position =
          (*result_.projection)({node.number(node.attribute("lat"), "lat", {-80, 84}),
                                 node.number(node.attribute("lon"), "lon", {-180, 180})});
    } else {
      result.position = {node.number(tag_of(node, "local_x"), "local_x", {-5e7, 5e7}),
                         node.number(tag_of(node, "local_y"), "local_y", {-5e7, 5e7})};
    }
    return result;
  }

  Bound bound_of(const XmlNode& way) {
    Bound bound{way};
    for (const XmlNode& reference : way.children("nd")) {
      const auto node = nodes_.find(reference.attribute("ref"));
      if (node == nodes_.end())
        reference.fail("there is no node " + in_quotes(reference.attribute("ref")));
      bound.nodes.push_back(node->first);
      bound.points.push_back(node->second.position);
    }
    points_ += bound.points.size();
    if (points_ > kMaxLanePoints)
      way.fail(fmt::format("the map has over {} points, the limit", kMaxLanePoints));
    return bound;
  }

  std::optional<Bound> member(const XmlNode& lanelet, std::string_view role) {
    for (const XmlNode& each : lanelet.children("member")) {
      if (each.attribute("role") != role) continue;
      const auto way = ways_.find(each.attribute("ref"));
      if (way == ways_.end()) each.fail("there is no way " + in_quotes(each.attribute("ref")));
      Bound bound = bound_of(way->second);
      if (bound.points.size() < 2) way->second.fail("a lanelet's way needs two nodes");
      return bound;
    }
    return std::nullopt;
  }

  void add_lane(const XmlNode& lanelet, const BoundPair& bounds) {
    if (bounds_.size() == kMaxLanes)
      lanelet.fail(fmt::format("there are over {} lanelets, the limit", kMaxLanes));
    std::vector<double> fractions = fractions_of(bounds.left.points);
    for (const double fraction : fractions_of(bounds.right.points)) fractions.push_back(fraction);
    std::ranges::sort(fractions);
    fractions.erase(std::unique(fractions.begin() + 1, fractions.end()), fractions.end());
    Lane lane{printable(lanelet.attribute("id")), points_at(bounds.left.points, fractions),
              points_at(bounds.right.points, fractions)};
    lane.center = middle_line(lane.left, lane.right);
    if (std::optional<Bound> drawn = member(lanelet, "centerline")) {
      const Vec2 start = lane.center.front();
      if (norm(drawn->points.front() - start) > norm(drawn->points.back() - start))
        drawn->reverse();
      lane.center = drawn->points;
    }
    lane.elevation = nodes_.at(bounds.left.nodes[bounds.left.nodes.size() / 2]).elevation;
    lane.speed_limit = speed_limit_of(lanelet);
    result_.map.lanes.push_back(std::move(lane));
    bounds_.push_back(bounds);
  }

  Lanelet2Map result_;
  std::unordered_map<Id, Node> nodes_;
  std::unordered_map<Id, XmlNode> ways_;
  std::vector<BoundPair> bounds_;  ///< Of each lane.
  std::size_t points_ = 0;
};

}  // namespace

Lanelet2Map read_lanelet2(const XmlNode& osm, const MapOrigin& origin,
                          std::vector<std::string>& notes) {
  std::vector<XmlNode> lanelets = live(osm, "relation");
  std::erase_if(lanelets, [](const XmlNode& each) { return tag_of(each, "type") != "lanelet"; });
  if (lanelets.empty())
    throw InputError("it has no lanelets; plain OpenStreetMap data has no lanes to drive in");
  const std::size_t others =
      std::erase_if(lanelets, [](const XmlNode& each) { return !is_for_cars(each); });
  if (lanelets.empty()) throw InputError("none of its lanelets is for cars");
  Reader reader(osm, origin);
  for (const XmlNode& lanelet : lanelets) reader.add_lanelet(lanelet);
  Lanelet2Map result = std::move(reader).finish();
  if (result.projection && !origin.is_set()) {
    notes.push_back(fmt::format("positions are in UTM zone {}; --origin changes that",
                                result.projection->zone()));
  }
  notes.push_back(fmt::format(
      "dropped: regulatory elements{}; lane markings bind the route, but not an overtake",
      others > 0 ? fmt::format(", and {} lanelets that are not for cars", others) : ""));
  return result;
}

}  // namespace overtake
