#pragma once

#include "cli/command.hpp"
#include "overtake/formats/track_table.hpp"

namespace overtake::cli {

/// Declares --speed-unit and --angle-unit.
void add_unit_flags(Command& command, TrackUnits& units);

}  // namespace overtake::cli
