#include "overtake/core/error.hpp"

#include <fmt/core.h>

namespace overtake {

InputError::InputError(std::string_view place, std::string_view problem)
    : std::runtime_error(place.empty() ? std::string(problem)
                                       : fmt::format("{}: {}", place, problem)) {}

}  // namespace overtake
