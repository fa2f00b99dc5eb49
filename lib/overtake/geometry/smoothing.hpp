#pragma once

#include <cstddef>
#include <vector>

#include "overtake/geometry/pose.hpp"

namespace overtake {

/// Whittaker's smoother: the z that minimises the sum of weight[i] |z[i] - samples[i]|^2 and of
/// span^6 times the squared third differences of z. Parabolas pass unchanged and circles nearly so.
/// `span` is the smoothing length in samples, at weight 1. Weights are above 0. Linear in time.
[[nodiscard]] std::vector<Vec2> smooth_samples(const std::vector<Vec2>& samples,
                                               const std::vector<double>& weights, double span);

/// The indices of the points that carry a polyline forward. It leaves out a point nearer than
/// `spacing` to the one before, and the short steps backward of a recording made at a standstill.
[[nodiscard]] std::vector<std::size_t> advancing_points(const std::vector<Vec2>& points,
                                                        double spacing);

/// A smooth curve through a polyline, as samples that are equally spaced along the polyline.
struct SmoothedPolyline {
  std::vector<Vec2> samples;  ///< Relative to the polyline's first point, to keep precision.
  /// For each point of the polyline, its place among the samples as a fractional index.
  std::vector<double> places;
};

/// As smooth as the data allows: it strays from the polyline by no more than the noise found in it,
/// or than it takes to round a corner. `points` has at least two, no neighbours equal. Every length
/// involved is a multiple of `scale`, the width of a lane.
[[nodiscard]] SmoothedPolyline smooth_polyline(const std::vector<Vec2>& points, double scale);

}  // namespace overtake
