#include "overtake/planning/auto/search.hpp"

#include <algorithm>
#include <cstdint>
#include <queue>
#include <unordered_map>
#include <utility>

#include "overtake/planning/auto/stepper.hpp"

namespace overtake::automatic {
namespace {

constexpr std::size_t kBudget = 30'000;
/// Above 1, the search presses on and goes back only as far as it must.
constexpr double kGreed = 1.3;
/// That much greed is content behind a lead at 1 / kGreed of the speed. This much is not.
constexpr double kThoroughGreed = 1.02;
/// The share of its own speed from which on the ego does not gain on traffic.
constexpr double kSamePace = 0.92;
// In seconds of delay.
constexpr double kPullOutPrice = 1.5;     ///< For each lane's width.
constexpr double kOutOfLanePrice = 0.15;  ///< For each second and lane's width.
constexpr double kLingeringPrice =
    1.5;  ///< The same, beside or behind traffic that it does not gain on.
constexpr double kWrongSideFactor = 3;
constexpr double kBrakingPrice = 0.1;

/// The speed that the road's bends and the goal allow, and the time left at that speed, by cell.
class Pacing {
 public:
  Pacing(const Space& space, const Style& style, const Goal& goal, double least_speed)
      : space_(space), accel_(style.accel), speeds_(space.cells.size()), times_(speeds_.size()) {
    const World& world = space.world;
    const double end = std::min(finish_s(world), goal.stop_at);
    for (std::size_t i = speeds_.size(); i-- > 0;) {
      const double s = space.s_of(i);
      double speed = std::min(
          {world.cruise_speed(),
           std::sqrt(style.total_lateral_accel / (std::abs(world.line.at(s).curvature) + 1e-9)),
           std::sqrt(2 * style.decel * std::max(goal.stop_at - s, 0.0))});
      if (i + 1 < speeds_.size())
        speed = std::min(speed, std::sqrt(square(speeds_[i + 1]) + 2 * style.decel * space.step));
      speeds_[i] = std::max(speed, least_speed);
      if (i + 1 < speeds_.size())
        times_[i] = times_[i + 1] + std::clamp(end - s, 0.0, space.step) / speeds_[i];
    }
  }

  [[nodiscard]] double speed_at(double s) const { return speeds_[space_.index_of(s)]; }

  [[nodiscard]] double time_left(const Progress& at) const {
    const std::size_t i = space_.index_of(at.s);
    if (times_[i] == 0) return 0;
    const double lost = square(std::max(speeds_[i] - at.speed, 0.0)) / (2 * accel_ * speeds_[i]);
    return times_[i] - (at.s - space_.s_of(i)) / speeds_[i] + std::min(lost, times_[i]);
  }

 private:
  const Space& space_;
  double accel_;
  std::vector<double> speeds_;
  std::vector<double> times_;
};

class Search {
 public:
  Search(const Space& space, const Style& style, const Goal& goal, double greed)
      : space_(space),
        world_(space.world),
        style_(style),
        goal_(goal),
        greed_(greed),
        stepper_(space, style, goal.fit),
        pacing_(space, style, goal, stepper_.creep()),
        dt_(std::clamp(world_.cruise_speed() / (8 * style.accel), 0.5 + 0.5 * world_.scale(), 2.0)),
        speed_step_(std::min(style.accel * dt_, world_.cruise_speed() / 3)) {}

  SearchResult run() {
    const Progress start{0, world_.start.s, world_.scene.ego.speed};
    horizon_ = std::min(5 * pacing_.time_left(start) + 90, kMaxDuration / 2);
    push({start, band_at_start(world_)});
    for (std::size_t expanded = 0; !open_.empty();) {
      const std::size_t index = open_.top().second;
      open_.pop();
      if (index > 0 && arrived(nodes_[index])) {
        cost_ = nodes_[index].cost;
        return {{itinerary_to(index)}};
      }
      if (!close(index)) continue;
      if (++expanded > kBudget) return {.ran_out = true};
      expand(index);
    }
    return {};
  }

  /// Of the itinerary that was found.
  [[nodiscard]] double cost() const { return cost_; }

  /// Whether it ends behind traffic, having lost more time than a pass would cost.
  [[nodiscard]] bool is_held_up(const Itinerary& itinerary) const {
    const Itinerary::Stop& first = itinerary.stops.front();
    const Itinerary::Stop& last = itinerary.stops.back();
    const Itinerary::Stop late = itinerary.at_time(std::max(last.t - 5 * dt_, 0.0));
    const double free = pacing_.time_left({0, late.s, pacing_.speed_at(late.s)});
    return !space_.movers.empty() && free < kSamePace * (last.t - late.t) &&
           last.t > pacing_.time_left({0, first.s, first.speed}) + 3 * kPullOutPrice;
  }

 private:
  struct Node {
    Progress at;
    Band band;
    double cost = 0;
    double aside = 0;  ///< How far from its lane it must be, in lane widths, weighted by side.
    std::size_t parent = 0;
    std::size_t rival = 0;  ///< The node that was closed in the same cell before it; 0 if none.
  };

  [[nodiscard]] double aside_of(const Band& band, double s) const {
    const double lane = space_.cell_at(s).lane;
    const double shift =
        (band.offsets().clamp(lane) - lane) * sign_of(world_.scene.road.passing_side);
    return (shift > 0 ? shift : -kWrongSideFactor * shift) / world_.scene.road.lane_width;
  }

  [[nodiscard]] bool lingers(const Progress& at) const {
    if (space_.movers.empty()) return false;
    const Range near{at.s, at.s + 2 * (world_.vehicle.length() + at.speed)};
    return std::ranges::any_of(space_.traffic_at(at.t).movers, [&](const Occupancy& one) {
      return one.speed > kSamePace * at.speed && one.print.s.overlaps(near) &&
             one.print.offset.grown(world_.vehicle.width / 2).contains(space_.cell_at(at.s).lane);
    });
  }

  [[nodiscard]] bool arrived(const Node& node) const {
    const bool last_chance =
        node.at.s + node.at.speed * dt_ >= space_.end || goal_.stop_at < kInfinity;
    const Range offsets =
        node.band.offsets().grown(last_chance ? world_.lane_slack() / 2 : world_.lane_slack() / 10);
    const bool there =
        goal_.stop_at < kInfinity ? node.at.s >= goal_.stop_at : node.at.s >= finish_s(world_);
    return there && offsets.contains(space_.cell_at(node.at.s).lane);
  }

  void push(const Node& node) {
    // Rounded, so that ties fall the same way wherever the scene lies on the map.
    open_.emplace(std::round((node.cost + greed_ * pacing_.time_left(node.at)) * 256 + 0.123),
                  nodes_.size());
    nodes_.push_back(node);
  }

  [[nodiscard]] std::uint64_t cell_of(const Progress& at) const {
    const auto place = static_cast<std::uint64_t>(
        (at.s - world_.start.s) / (0.4 * dt_ * world_.cruise_speed()) + 0.123);
    const auto speed = static_cast<std::uint64_t>(at.speed / speed_step_ + 0.623);
    // With nothing on the move, being somewhere later is never better.
    const auto tick = static_cast<std::uint64_t>(space_.movers.empty() ? 0 : at.t / dt_ + 0.5);
    return tick << 44 | place << 16 | speed;
  }

  /// False if a node in the same cell, closed before and so no dearer, reaches about as far to both
  /// sides.
  bool close(std::size_t index) {
    std::size_t& latest = closed_[cell_of(nodes_[index].at)];
    const Node& node = nodes_[index];
    const Range offsets = node.band.offsets();
    int rivals = 0;
    for (std::size_t i = latest; i != 0; i = nodes_[i].rival) {
      if (i == node.parent && node.at.speed > 0) continue;
      const Range covered = nodes_[i].band.offsets().grown(0.1 * world_.vehicle.width);
      const bool further = space_.movers.empty() && node.at.s > nodes_[i].at.s;
      if (++rivals == 6 ||
          (!further && covered.contains(offsets.min) && covered.contains(offsets.max)))
        return false;
    }
    nodes_[index].rival = std::exchange(latest, index);
    return true;
  }

  [[nodiscard]] Progress after(const Progress& at, double change) const {
    const double cap =
        std::max(pacing_.speed_at(at.s + at.speed * dt_), at.speed - style_.firm_decel * dt_);
    const double wanted =
        std::min(at.speed + change,
                 std::max(cap, std::min(at.speed - style_.decel * dt_, pacing_.speed_at(at.s))));
    if (wanted < 0) return {at.t + dt_, at.s + square(at.speed) * dt_ / (-2 * change), 0};
    return {at.t + dt_, at.s + (at.speed + wanted) / 2 * dt_, wanted};
  }

  void expand(std::size_t index) {
    const Node node = nodes_[index];
    if (node.at.t > horizon_ ||
        node.at.s > std::min(space_.end, goal_.stop_at + world_.vehicle.length()))
      return;
    double last_speed = -1;
    for (const double change :
         {std::min(style_.accel * dt_, node.at.speed > 0 ? kInfinity : stepper_.creep()), 0.0,
          -std::min(style_.decel * dt_, 1.5 * speed_step_), -style_.firm_decel * dt_}) {
      const Progress next = after(node.at, change);
      if (next.speed == std::exchange(last_speed, next.speed) &&
          (next.speed > 0 || node.at.speed == 0))
        continue;
      Bands bands(node.band);
      stepper_.carry(bands, node.at, next, [](const Progress&) {});
      const double braking =
          square(std::min(next.speed - node.at.speed, 0.0) / (style_.decel * dt_));
      for (const Bands::Item& item : bands) {
        const double aside = aside_of(item.band, next.s);
        const double price = aside > 0 && lingers(next) ? kLingeringPrice : kOutOfLanePrice;
        push({next, item.band,
              node.cost + dt_ * (1 + price * aside + kBrakingPrice * braking) +
                  kPullOutPrice * std::max(aside - node.aside, 0.0),
              aside, index});
      }
    }
  }

  /// Replays the steps in their parts, and goes back through the bands as near the lane as they
  /// allow.
  [[nodiscard]] Itinerary itinerary_to(std::size_t last) const {
    struct Trace {
      Progress at;
      Range offsets;
      std::size_t before = 0;
    };
    Itinerary itinerary;
    for (std::size_t index = last; index != 0; index = nodes_[index].parent) {
      const Node& node = nodes_[index];
      std::vector<Trace> traces(1);
      Bands bands(nodes_[node.parent].band);
      stepper_.carry(bands, nodes_[node.parent].at, node.at, [&](const Progress& at) {
        for (Bands::Item& item : bands)
          traces.push_back({at, item.band.offsets(), std::exchange(item.origin, traces.size())});
      });
      const auto same = [&](const Bands::Item& item) {
        return item.band.left.offset == node.band.left.offset;
      };
      for (std::size_t i = std::ranges::find_if(bands, same)->origin; i != 0;
           i = traces[i].before) {
        const auto& [at, offsets, before] = traces[i];
        itinerary.stops.push_back({at.t, at.s, at.speed, offsets.clamp(space_.cell_at(at.s).lane)});
      }
    }
    itinerary.stops.push_back({0, world_.start.s, world_.scene.ego.speed, world_.start.offset});
    std::ranges::reverse(itinerary.stops);
    return itinerary;
  }

  using Entry = std::pair<double, std::size_t>;

  const Space& space_;
  const World& world_;
  const Style& style_;
  const Goal& goal_;
  double greed_;
  Stepper stepper_;
  Pacing pacing_;
  double dt_;
  double speed_step_;
  double horizon_ = 0;
  double cost_ = kInfinity;
  std::vector<Node> nodes_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
  std::unordered_map<std::uint64_t, std::size_t> closed_;
};

}  // namespace

SearchResult search(const Space& space, const Style& style, const Goal& goal) {
  Search quick(space, style, goal, kGreed);
  SearchResult result = quick.run();
  if (result.itineraries.empty() || !quick.is_held_up(result.itineraries.front())) return result;
  Search thorough(space, style, goal, kThoroughGreed);
  const SearchResult better = thorough.run();
  if (thorough.cost() < quick.cost() - kPullOutPrice)
    result.itineraries.insert(result.itineraries.begin(), better.itineraries.front());
  return result;
}

}  // namespace overtake::automatic
