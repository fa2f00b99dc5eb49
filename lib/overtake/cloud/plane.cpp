#include "overtake/cloud/plane.hpp"

#include <algorithm>

#include "overtake/core/random.hpp"

namespace overtake {
namespace {

constexpr std::size_t kSampleSize = 600;
constexpr int kMostTrials = 600;
constexpr int kLeastTrials = 40;

double vertical_tolerance(const Plane& plane, const PlaneSearch& search) {
  return search.tolerance * std::sqrt(1 + squared_norm(plane.slope));
}

std::optional<Plane> plane_through(const Vec3& a, const Vec3& b, const Vec3& c) {
  const Vec3 normal = cross(b - a, c - a);
  if (std::abs(normal.z) < 1e-6) return std::nullopt;
  const Vec2 slope = -normal.xy() / normal.z;
  return Plane{a.z - dot(slope, a.xy()), slope};
}

/// Per point.
double score_of(const Plane& plane, const std::vector<Vec3>& points, const PlaneSearch& search) {
  const double tolerance = vertical_tolerance(plane, search);
  int on = 0;
  int beneath = 0;
  for (const Vec3& point : points) {
    const double height = plane.height_of(point);
    on += static_cast<int>(std::abs(height) <= tolerance);
    beneath += static_cast<int>(height < -2 * tolerance);
  }
  return (on - search.cost_beneath * beneath) / static_cast<double>(points.size());
}

PlaneFit refined(const Plane& plane, const std::vector<Vec3>& points, const PlaneSearch& search) {
  const double tolerance = vertical_tolerance(plane, search);
  std::vector<Vec3> on;  // With the height in place of z.
  Vec3 sum;
  for (const Vec3& point : points) {
    if (std::abs(plane.height_of(point)) > tolerance) continue;
    on.push_back({point.x, point.y, plane.height_of(point)});
    sum = sum + on.back();
  }
  const auto count = static_cast<double>(on.size());
  const Vec3 mean = (1 / std::max(count, 1.0)) * sum;
  // The small start keeps the slope across points that lie on a line as it was.
  Vec3 with_x{1e-3, 0, 0};
  Vec3 with_y{0, 1e-3, 0};
  for (const Vec3& point : on) {
    const Vec3 d = point - mean;
    with_x = with_x + d.x * d;
    with_y = with_y + d.y * d;
  }
  const Vec2 change =
      Vec2{with_x.z * with_y.y - with_y.z * with_x.y, with_y.z * with_x.x - with_x.z * with_x.y} /
      cross(with_x.xy(), with_y.xy());
  return {{plane.level + mean.z - dot(change, mean.xy()), plane.slope + change},
          count / static_cast<double>(points.size())};
}

}  // namespace

std::optional<PlaneFit> fit_plane(const std::vector<Vec3>& points, const PlaneSearch& search) {
  if (points.size() < 3) return std::nullopt;
  Random random(1);
  const auto any_point = [&] { return points[random.index(points.size())]; };
  std::vector<Vec3> sample(kSampleSize);
  std::ranges::generate(sample, any_point);
  std::optional<Plane> best;
  double best_score = 0;
  // The search ends once a better plane would have been drawn ten times over.
  for (int trial = 0; trial < kMostTrials; ++trial) {
    if (trial >= kLeastTrials && trial * best_score * best_score * best_score > 10) break;
    const Vec3 a = any_point();
    const Vec3 b = any_point();
    const std::optional<Plane> plane = plane_through(a, b, any_point());
    if (!plane || !search.tilt.contains(plane->tilt())) continue;
    const double score = score_of(*plane, sample, search);
    if (score > best_score) {
      best = plane;
      best_score = score;
    }
  }
  if (!best) return std::nullopt;
  return refined(refined(*best, sample, search).plane, sample, search);
}

Plane ground_plane(const std::vector<Vec3>& points, double max_slope) {
  const Range tilt{0, std::atan(max_slope) + 8 * kDegree};
  if (const auto fit = fit_plane(points, {.tilt = tilt, .cost_beneath = 1})) return fit->plane;
  if (points.empty()) return {};
  std::vector<Vec3> sorted = points;
  const auto low = sorted.begin() + std::ssize(sorted) / 50;
  std::ranges::nth_element(sorted, low, {}, &Vec3::z);
  return {low->z};
}

}  // namespace overtake
