#include "overtake/cloud/filter_chain.hpp"

#include <fmt/core.h>

#include <chrono>

#include "overtake/cloud/filters.hpp"
#include "overtake/cloud/ground.hpp"
#include "overtake/core/named.hpp"

namespace overtake {
namespace {

Range crop_bounds(const Params& params, std::string_view of) {
  const Range bounds{params.find(fmt::format("{}_min", of)).value_or(-kInfinity),
                     params.find(fmt::format("{}_max", of)).value_or(kInfinity)};
  if (bounds.empty()) {
    throw InputError(fmt::format("crop.{0}_min = {1} must not be above crop.{0}_max = {2}", of,
                                 bounds.min, bounds.max));
  }
  return bounds;
}

CropRegion crop_region(const Params& params) {
  return {crop_bounds(params, "x"), crop_bounds(params, "y"), crop_bounds(params, "z"),
          crop_bounds(params, "range")};
}

void apply_crop(PointCloud& cloud, const Params& params) {
  const bool had_points = !cloud.empty();
  crop(cloud, crop_region(params));
  // Ground that was seen outside the crop says nothing about what is inside it.
  if (had_points && cloud.empty()) cloud.info.ground_points = 0;
}

template <GroundSplit (*split)(const PointCloud&, const GroundSettings&)>
void apply_ground(PointCloud& cloud, const Params& params) {
  remove_ground(cloud, split(cloud, {params["tolerance"], params["max_slope"]}));
}

ParamSpecs crop_params() {
  ParamSpecs specs{
      {"range_min", "m", {0, 1e7}, 0, "the least distance from the sensor, seen from above"},
      {"range_max", "m", {0, 1e7}, 80, "the greatest distance from the sensor, seen from above"}};
  for (const char axis : {'x', 'y', 'z'}) {
    specs.push_back({fmt::format("{}_min", axis),
                     "m",
                     {-1e8, 1e8},
                     std::nullopt,
                     fmt::format("the least {}; by default there is no bound", axis)});
    specs.push_back({fmt::format("{}_max", axis),
                     "m",
                     {-1e8, 1e8},
                     std::nullopt,
                     fmt::format("the greatest {}; by default there is no bound", axis)});
  }
  return specs;
}

ParamSpecs ground_params() {
  const GroundSettings usual;
  return {
      {"tolerance", "m", {0.01, 2}, usual.tolerance, "a point lower than this is ground"},
      {"max_slope", "", {0.01, 1}, usual.max_slope, "the steepest long slope, as rise over run"}};
}

ParamSpec neighbours(double usual, const char* help) {
  return {"neighbours", "", {1, 500}, usual, help, ParamKind::kInteger};
}

}  // namespace

const std::vector<FilterMethod>& filter_methods() {
  static const std::vector<FilterMethod> methods{
      {{"crop", "keeps a box and a ring about the sensor", crop_params()}, apply_crop},
      {{"ground", "removes the ground, and adds each point's height above it", ground_params()},
       apply_ground<split_by_surface>},
      {{"voxel",
        "keeps the centroid of each cube",
        {{"size", "m", {1e-4, 100}, 0.1, "the side of a cube"}}},
       [](PointCloud& cloud, const Params& params) { voxel_downsample(cloud, params["size"]); }},
      {{"statistical",
        "removes points that lie unusually far from their neighbours, as PCL does",
        {neighbours(20, "how many neighbours the mean distance is taken over"),
         {"deviations", "", {0, 100}, 1, "how many standard deviations above the mean are kept"}}},
       [](PointCloud& cloud, const Params& params) {
         remove_statistical_outliers(cloud, params.integer("neighbours"), params["deviations"]);
       }},
      {{"radius",
        "removes points with few neighbours within a fixed radius, as PCL does",
        {{"radius", "m", {1e-4, 100}, 0.5, "how far neighbours may be"},
         neighbours(2, "how many neighbours a point needs")}},
       [](PointCloud& cloud, const Params& params) {
         remove_radius_outliers(cloud, params["radius"], params.integer("neighbours"));
       }},
      {{"isolated",
        "removes lone points, and spares distant and thin things",
        {{"radius",
          "m",
          {1e-4, 100},
          0.2,
          "how far to the side neighbours may be, near the sensor"},
         {"spread", "rad", {0, 0.2}, 0.03, "that distance over the range, farther out"},
         neighbours(1, "how many neighbours a point needs")}},
       [](PointCloud& cloud, const Params& params) {
         remove_isolated_points(cloud, params["radius"], params["spread"],
                                params.integer("neighbours"));
       }},
  };
  return methods;
}

const std::vector<FilterMethod>& ground_methods() {
  static const std::vector<FilterMethod> methods{
      {{"surface", "follows slopes, banks and kerbs", ground_params()},
       apply_ground<split_by_surface>},
      {{"ring", "the ring filter of Narksri et al. (2018)", ground_params()},
       apply_ground<split_by_rings>},
      {{"plane", "one plane, by RANSAC", ground_params()}, apply_ground<split_by_plane>},
  };
  return methods;
}

std::vector<std::string> default_filter_steps() { return {"crop", "ground", "voxel", "isolated"}; }

FilterChain::FilterChain(const std::vector<std::string>& steps,
                         const std::vector<Setting>& settings, std::string_view ground) {
  MethodInfos in_use;
  for (const std::string& name : steps) {
    const FilterMethod& method = find_named(filter_methods(), name, "step");
    in_use.push_back(&method);
    steps_.push_back({name, name == "ground"
                                ? &find_named(ground_methods(), ground, "ground method")
                                : &method});
  }
  const std::vector<Params> given = assign_settings(settings, in_use, infos_of(filter_methods()));
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    steps_[i].params = with_defaults(in_use[i]->params, given[i]);
    if (steps_[i].name == "crop") static_cast<void>(crop_region(steps_[i].params));  // Checks it.
  }
}

std::vector<StepReport> FilterChain::apply(PointCloud& cloud) const {
  using Clock = std::chrono::steady_clock;
  std::vector<StepReport> reports;
  for (const Step& step : steps_) {
    const Clock::time_point start = Clock::now();
    step.method->apply(cloud, step.params);
    reports.push_back(
        {step.name, cloud.size(), std::chrono::duration<double>(Clock::now() - start).count()});
  }
  return reports;
}

}  // namespace overtake
