#pragma once

#include "overtake/formats/json.hpp"
#include "overtake/formats/json_writer.hpp"
#include "overtake/scene/metrics.hpp"
#include "overtake/scene/plan.hpp"
#include "overtake/scene/run.hpp"

namespace overtake {

/// The sections that the tools add to a scene. The readers throw InputError.
[[nodiscard]] Plan plan_from_json(const JsonView& json);
[[nodiscard]] Run run_from_json(const JsonView& json);
[[nodiscard]] Metrics metrics_from_json(const JsonView& json);
[[nodiscard]] Params params_from_json(const JsonView& json);

void write_json(JsonWriter& json, const Plan& plan);
void write_json(JsonWriter& json, const Run& run);
void write_json(JsonWriter& json, const Metrics& metrics);
void write_json(JsonWriter& json, const Params& params);

}  // namespace overtake
