#pragma once

#include <string>

#include "overtake/scene/scene.hpp"

namespace overtake {

/// Each takes a scene that has metrics, and ends with a line end.
[[nodiscard]] std::string metrics_table(const Scene& scene);
[[nodiscard]] std::string metrics_csv_row(const Scene& scene);
[[nodiscard]] std::string metrics_csv_header();

}  // namespace overtake
