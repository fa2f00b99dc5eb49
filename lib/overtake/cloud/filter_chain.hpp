#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/cloud/point_cloud.hpp"
#include "overtake/core/settings.hpp"

namespace overtake {

/// A step that a chain can have. `apply` gets a value for each parameter that has a default.
struct FilterMethod : MethodInfo {
  void (*apply)(PointCloud& cloud, const Params& params) = nullptr;
};

/// crop, ground, voxel, statistical, radius and isolated.
[[nodiscard]] const std::vector<FilterMethod>& filter_methods();

/// The ways to do the ground step: surface, the default; ring; and plane.
[[nodiscard]] const std::vector<FilterMethod>& ground_methods();

/// The steps of the default chain.
[[nodiscard]] std::vector<std::string> default_filter_steps();

struct StepReport {
  std::string name;
  std::size_t points = 0;  ///< Left after the step.
  double seconds = 0;
};

/// Filters, in order, with their parameters.
class FilterChain {
 public:
  FilterChain() : FilterChain(default_filter_steps()) {}
  /// Throws InputError for an unknown step or ground method, and for a setting that is out of range
  /// or is for none of the steps.
  explicit FilterChain(const std::vector<std::string>& steps,
                       const std::vector<Setting>& settings = {},
                       std::string_view ground = "surface");

  /// Takes a cloud of finite points.
  std::vector<StepReport> apply(PointCloud& cloud) const;

 private:
  struct Step {
    std::string name;
    const FilterMethod* method = nullptr;
    Params params;
  };
  std::vector<Step> steps_;
};

}  // namespace overtake
