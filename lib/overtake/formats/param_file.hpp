#pragma once

#include <string>
#include <vector>

#include "overtake/core/settings.hpp"
#include "overtake/formats/byte_stream.hpp"
#include "overtake/scene/plan.hpp"

namespace overtake {

inline constexpr std::string_view kParamFormat = "overtake-params/1";

/// A flat JSON object of parameters. The keys format, planner, controller and meta are reserved.
struct ParamFile {
  std::string planner;  ///< Empty if the file names none, like `controller`.
  std::string controller;
  std::vector<Setting> settings;

  /// Whether it names a controller for that planner: its controller goes with its own planner.
  [[nodiscard]] bool has_controller_for(std::string_view name) const {
    return !controller.empty() && (planner.empty() || planner == name);
  }
};

/// Throws InputError, which names the file.
[[nodiscard]] ParamFile read_param_file(ByteStream& bytes);

/// The file that selects both methods and gives them these values. `meta` is JSON text.
[[nodiscard]] std::string param_file_json(const Method& planner, const Method& controller,
                                          std::string_view meta = "{}");

}  // namespace overtake
