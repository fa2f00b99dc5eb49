#include "overtake/planning/hybrid_astar/smoother.hpp"

#include <algorithm>

namespace overtake::hybrid {
namespace {

// The weights of squared lengths at each knot. That of the distance from the lane is 1.
constexpr double kBerthWeight = 30;
constexpr double kLimitWeight = 2e4;
constexpr double kAnchorWeight = 1e4;
constexpr double kEndWeight = 1e9;
/// For a vehicle that may turn its wheels before it starts.
constexpr double kDrySteeringWeight = 30;
/// The share of the berth that is sought from the road's edges.
constexpr double kEdgeBerth = 0.3;
constexpr int kMostIterations = 60;
constexpr int kMostAnchorings = 4;

/// How a quantity at a knot depends on the four controls from that knot's first.
using Stencil = std::array<double, 4>;

Stencil sum_of(double a, const Stencil& first, double b, const Stencil& second) {
  Stencil sum{};
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] = a * first[i] + b * second[i];
  return sum;
}

/// A sum of weighted squares, and its Gauss-Newton equations, which are banded.
class LeastSquares {
 public:
  explicit LeastSquares(std::size_t size) : band_(size + 3), gradient_(size + 3) {}

  void add(std::size_t first, const Stencil& slope, double residual, double weight) {
    cost_ += weight * square(residual);
    for (std::size_t i = 0; i < slope.size(); ++i) {
      gradient_[first + i] += weight * residual * slope[i];
      for (std::size_t k = i; k < slope.size(); ++k) {
        band_[first + i][k - i] += weight * slope[i] * slope[k];
      }
    }
  }

  [[nodiscard]] double cost() const { return cost_; }

  /// The step to the least cost, by elimination within the band.
  [[nodiscard]] std::vector<double> step() const {
    std::vector<Stencil> band = band_;
    std::vector<double> x = gradient_;
    const std::size_t size = x.size() - 3;
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = 1; k < 4; ++k) {
        const double factor = band[i][k] / band[i][0];
        for (std::size_t m = k; m < 4; ++m) band[i + k][m - k] -= factor * band[i][m];
        x[i + k] -= factor * x[i];
      }
    }
    for (std::size_t i = size; i-- > 0;) {
      x[i] = -(x[i] + band[i][1] * x[i + 1] + band[i][2] * x[i + 2] + band[i][3] * x[i + 3]) /
             band[i][0];
    }
    x.resize(size);
    return x;
  }

 private:
  std::vector<Stencil> band_;  ///< Each row from its diagonal, and three rows of padding.
  std::vector<double> gradient_;
  double cost_ = 0;
};

double offset_on(const std::vector<RoadPoint>& path, double s) {
  const auto after = std::ranges::upper_bound(path, s, {}, &RoadPoint::s);
  if (after == path.begin()) return after->offset;
  const RoadPoint& before = *(after - 1);
  if (after == path.end()) return before.offset;
  return mix(before.offset, after->offset, (s - before.s) / (after->s - before.s));
}

class Smoother {
 public:
  Smoother(const Corridor& corridor, const Leg& leg, const std::vector<RoadPoint>& path,
           const SmoothingOptions& options)
      : corridor_(corridor), world_(corridor.world), leg_(leg), options_(options) {
    const std::size_t pieces =
        std::max<std::size_t>(step_count(leg.stretch.size(), world_.vehicle.length() / 6), 6);
    h_ = leg.stretch.size() / static_cast<double>(pieces);
    slope_ = {-0.5 / h_, 0, 0.5 / h_};
    bend_ = {1 / square(h_), -2 / square(h_), 1 / square(h_)};
    controls_.push_back(leg.from.offset - h_ * leg.from.slope);
    for (std::size_t i = 0; i <= pieces; ++i) {
      const double s = leg.stretch.min + static_cast<double>(i) * h_;
      knots_.push_back({s, world_.line.at(s), offset_on(path, s)});
      controls_.push_back(knots_.back().searched);
    }
    controls_.push_back(leg.to.offset + h_ * leg.to.slope);
  }

  std::optional<OffsetSpline> run() {
    for (int round = 0; round <= kMostAnchorings; ++round) {
      descend();
      if (!anchor_where_unfit()) return OffsetSpline{leg_.stretch, controls_};
    }
    return std::nullopt;
  }

 private:
  struct Knot {
    double s = 0;
    LinePoint line;
    double searched = 0;
    bool is_anchored = false;
  };

  static constexpr Stencil kOffset{1.0 / 6, 4.0 / 6, 1.0 / 6};

  [[nodiscard]] Lateral lateral_at(const std::vector<double>& controls, std::size_t i) const {
    const auto value = [&](const Stencil& of) {
      return of[0] * controls[i] + of[1] * controls[i + 1] + of[2] * controls[i + 2];
    };
    return {value(kOffset), value(slope_), value(bend_)};
  }

  void add_end(std::size_t i, const Lateral& at, const Lateral& wanted, double bend_weight,
               LeastSquares& sum) const {
    sum.add(i, kOffset, at.offset - wanted.offset, kEndWeight);
    sum.add(i, slope_, at.slope - wanted.slope, kEndWeight * square(h_));
    sum.add(i, bend_, at.bend - wanted.bend, bend_weight);
  }

  /// Weights of 1, 3, 3 and 1 make the way back to the lane critically damped.
  void add_shape(const std::vector<double>& controls, std::size_t i, const Lateral& at,
                 LeastSquares& sum) const {
    const double length2 = square(options_.length);
    if (options_.seeks_lane) {
      sum.add(i, kOffset, at.offset, 1);
      sum.add(i, slope_, at.slope, 3 * length2);
    }
    sum.add(i, bend_, at.bend, 3 * square(length2));
    if (i + 1 < knots_.size()) {
      const double unit = 1 / (h_ * h_ * h_);
      sum.add(i, {-unit, 3 * unit, -3 * unit, unit},
              (lateral_at(controls, i + 1).bend - at.bend) / h_, square(length2) * length2);
    }
    if (knots_[i].is_anchored) sum.add(i, kOffset, at.offset - knots_[i].searched, kAnchorWeight);
  }

  void add_limits(std::size_t i, const Lateral& at, LeastSquares& sum) {
    const Knot& knot = knots_[i];
    const PlanPoint point = path_point(knot.line, at);
    const double stretch = std::max(1 - knot.line.curvature * at.offset, 0.2);
    const double pace2 = square(stretch) + square(at.slope);
    const double excess = std::abs(point.curvature) - sharpest_curvature(world_, knot.s);
    if (excess > 0) {
      sum.add(i,
              sum_of(stretch / (pace2 * std::sqrt(pace2)), bend_,
                     -3 * point.curvature * at.slope / pace2, slope_),
              std::copysign(excess, point.curvature),
              kLimitWeight * square(square(options_.length)));
    }
    corridor_.find_contacts(point.pose(), knot.s, options_.berth, contacts_);
    for (const Contact& contact : contacts_) {
      const double by_yaw = cross(contact.point - point.position(), contact.normal);
      const Stencil slope = sum_of(cross(knot.line.tangent, contact.normal) +
                                       by_yaw * at.slope * knot.line.curvature / pace2,
                                   kOffset, by_yaw * stretch / pace2, slope_);
      const double berth = options_.berth * (contact.is_edge ? kEdgeBerth : 1);
      if (contact.room < berth) sum.add(i, slope, contact.room - berth, kBerthWeight);
      if (contact.room < 0) sum.add(i, slope, contact.room, kLimitWeight);
    }
  }

  [[nodiscard]] LeastSquares terms_for(const std::vector<double>& controls) {
    LeastSquares sum(controls.size());
    const std::size_t last = knots_.size() - 1;
    const double held = kEndWeight * square(square(h_));
    add_end(0, lateral_at(controls, 0), leg_.from,
            options_.steers_first ? kDrySteeringWeight * square(square(options_.length)) : held,
            sum);
    add_end(last, lateral_at(controls, last), leg_.to, held, sum);
    for (std::size_t i = 0; i <= last; ++i) {
      const Lateral at = lateral_at(controls, i);
      add_shape(controls, i, at, sum);
      add_limits(i, at, sum);
    }
    return sum;
  }

  /// No step is so long that the body could jump through an obstacle.
  void descend() {
    LeastSquares sum = terms_for(controls_);
    double share = 1;
    for (int iteration = 0; iteration < kMostIterations; ++iteration) {
      const std::vector<double> step = sum.step();
      double longest = 0;
      for (const double change : step) longest = std::max(longest, std::abs(change));
      for (share = std::min({1.0, 4 * share, world_.vehicle.width / 3 / longest});; share /= 2) {
        if (!(share * longest > 1e-6 * world_.scale())) return;
        std::vector<double> moved = controls_;
        for (std::size_t i = 0; i < moved.size(); ++i) moved[i] += share * step[i];
        LeastSquares trial = terms_for(moved);
        if (!(trial.cost() < sum.cost())) continue;
        controls_ = std::move(moved);
        sum = std::move(trial);
        break;
      }
    }
  }

  /// Whether any knot had to be.
  bool anchor_where_unfit() {
    bool any = false;
    for (std::size_t i = 1; i < knots_.size(); ++i) {
      const PlanPoint point = path_point(knots_[i].line, lateral_at(controls_, i));
      if (corridor_.fits(point.pose(), knots_[i].s, options_.slack) &&
          std::abs(point.curvature) <= world_.vehicle.max_curvature()) {
        continue;
      }
      knots_[i].is_anchored = any = true;
    }
    return any;
  }

  const Corridor& corridor_;
  const World& world_;
  Leg leg_;
  SmoothingOptions options_;
  double h_ = 0;
  Stencil slope_{};
  Stencil bend_{};
  std::vector<Knot> knots_;
  std::vector<double> controls_;
  std::vector<Contact> contacts_;
};

}  // namespace

double OffsetSpline::operator()(double s) const {
  const double place = (s - stretch.min) / spacing();
  const double piece = std::clamp(std::floor(place), 0.0, static_cast<double>(controls.size() - 4));
  const auto i = static_cast<std::size_t>(piece);
  const double u = place - piece;
  const double v = 1 - u;
  return (controls[i] * v * v * v + controls[i + 1] * (4 - 3 * u * u * (1 + v)) +
          controls[i + 2] * (4 - 3 * v * v * (1 + u)) + controls[i + 3] * u * u * u) /
         6;
}

std::optional<OffsetSpline> smoothed(const Corridor& corridor, const Leg& leg,
                                     const std::vector<RoadPoint>& path,
                                     const SmoothingOptions& options) {
  return Smoother(corridor, leg, path, options).run();
}

}  // namespace overtake::hybrid
