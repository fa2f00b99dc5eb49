#include "overtake/simulation/loop/journal.hpp"

#include <utility>

namespace overtake::loop {

void Journal::enter(double t, const std::string& state, const std::string& reason) {
  if (std::exchange(state_, state) != state) events_.push_back({t, "state", state, reason});
}

void Journal::indicate(double t, std::optional<Side> side, const std::string& reason) {
  if (std::exchange(indicator_, side) == side) return;
  events_.push_back({t, "indicator", std::string(side ? name_of(*side) : "off"), reason});
}

void Journal::note(double t, const std::string& kind, const std::string& value,
                   const std::string& reason) {
  constexpr double kQuiet = 2;
  for (auto event = events_.rbegin(); event != events_.rend() && event->t > t - kQuiet; ++event) {
    if (event->kind == kind && event->value == value) return;
  }
  events_.push_back({t, kind, value, reason});
}

}  // namespace overtake::loop
