#include "imports/unit_flags.hpp"

#include "overtake/core/units.hpp"

namespace overtake::cli {

void add_unit_flags(Command& command, TrackUnits& units) {
  command.option("--speed-unit", "UNIT", "of a table's speeds: m/s, km/h or mph",
                 [&](const std::string& name) { units.speed = parse_quantity("1 " + name, "m/s"); },
                 {"m/s", "km/h", "mph"});
  command.option("--angle-unit", "UNIT", "of a table's yaws and steering: rad or deg",
                 [&](const std::string& name) { units.angle = parse_quantity("1 " + name, "rad"); },
                 {"rad", "deg"});
}

}  // namespace overtake::cli
