#include "overtake/core/version.hpp"

namespace overtake {

std::string_view version() { return OVERTAKE_VERSION; }

}  // namespace overtake
