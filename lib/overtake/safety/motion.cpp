#include "overtake/safety/motion.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/rounding.hpp"
#include "overtake/scene/trajectory.hpp"

namespace overtake {

Motion::Motion(const World& world, std::vector<State> of) : states(std::move(of)) {
  places.reserve(states.size());
  const bool at_ego =
      norm(states.front().position() - world.scene.ego.position()) < world.route.widest();
  RoadPoint place = at_ego ? world.start : world.route.locate(states.front().pose());
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (i == 0 || states[i].position() != states[i - 1].position()) {
      place = world.line.project(states[i].position(), place.s);
    }
    places.push_back(place);
  }
}

std::size_t Motion::index_at(double t) const {
  return std::max<std::size_t>(std::ranges::upper_bound(states, t, {}, &State::t) - states.begin(),
                               1) -
         1;
}

State Motion::state_at(double t) const { return state_at_time(states, t); }

RoadPoint Motion::place_at(double t) const {
  const std::size_t i = index_at(t);
  if (i + 1 == states.size()) return places[i];
  const double u = (t - states[i].t) / (states[i + 1].t - states[i].t);
  return {mix(places[i].s, places[i + 1].s, u), mix(places[i].offset, places[i + 1].offset, u)};
}

Violation located(Violation violation, const World& world, const Motion& motion, double t) {
  violation.t = t;
  violation.s = motion.place_at(t).s - world.start.s;
  if (!violation.position) violation.position = motion.state_at(t).position();
  // From the back, since an obstacle's id, which comes first, may be any text.
  const std::size_t mark = violation.message.rfind("{at}");
  if (mark != std::string::npos) {
    violation.message.replace(mark, 4, fmt::format("at s = {:.1f} m", rounded(*violation.s, 1)));
  }
  return violation;
}

int decimals_to_tell(double a, double b) {
  int decimals = 1;
  while (decimals < 4 && std::abs(rounded(a - b, 6)) < 2 * std::pow(10.0, -decimals)) ++decimals;
  return decimals;
}

}  // namespace overtake
