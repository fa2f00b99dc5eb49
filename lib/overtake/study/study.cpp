#include "overtake/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "overtake/control/controller.hpp"
#include "overtake/control/model.hpp"
#include "overtake/control/tracking.hpp"
#include "overtake/core/named.hpp"
#include "overtake/core/random.hpp"
#include "overtake/core/rounding.hpp"
#include "overtake/core/units.hpp"
#include "overtake/planning/planner.hpp"
#include "overtake/simulation/drive.hpp"

namespace overtake {
namespace {

using Contestants = std::vector<Contestant>;

void require_room(double count) {
  if (count > kMaxContestants) {
    throw InputError(
        fmt::format("{:g} combinations are more than the limit of {}", count, kMaxContestants));
  }
}

/// Its planner, controller, model and loop. An external planner has no parameters.
MethodInfos methods_of(const Contestant& contestant) {
  static const MethodInfo none;
  return {contestant.external.empty() ? &planner_named(contestant.planner.name) : &none,
          &find_named(controllers(), contestant.controller.name, "controller"),
          &find_named(vehicle_models(), contestant.model.name, "model"),
          contestant.loop.name.empty() ? &none : &loop_info()};
}

MethodInfos methods_in_use(const Contestants& contestants) {
  MethodInfos methods;
  for (const Contestant& contestant : contestants) {
    for (const MethodInfo* method : methods_of(contestant)) {
      if (std::ranges::count(methods, method) == 0) methods.push_back(method);
    }
  }
  return methods;
}

/// Gives the contestant the value, and returns it, if one of its methods has that parameter.
std::optional<double> give(Contestant& contestant, Setting setting) {
  setting.optional = true;
  const std::vector<Params> values =
      assign_settings({setting}, methods_of(contestant), known_methods());
  contestant.planner.params.merge(values[0]);
  contestant.controller.params.merge(values[1]);
  contestant.model.params.merge(values[2]);
  contestant.loop.params.merge(values[3]);
  const auto given = std::ranges::find_if_not(values, &Params::empty);
  return given == values.end() ? std::nullopt : std::optional(given->begin()->second);
}

Contestants by_planner(const Lineup& lineup) {
  std::vector<std::string> known = names_of(planners());
  for (const ExternalPlanner& external : lineup.externals) {
    if (std::ranges::count(known, external.name) > 0)
      throw InputError("there is already a planner called " + in_quotes(external.name));
    known.push_back(external.name);
  }
  std::vector<std::string> names = lineup.planners.empty() ? known : lineup.planners;
  for (const ExternalPlanner& external : lineup.externals) {
    if (std::ranges::count(names, external.name) == 0) names.push_back(external.name);
  }
  Contestants contestants;
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) == 0)
      throw InputError(unknown_name("planner", name, known));
    const TrackingOptions defaults;
    Contestant contestant{name, {name}, defaults.controller, defaults.model};
    if (lineup.closed_loop) contestant.loop.name = loop_info().name;
    const auto external = std::ranges::find(lineup.externals, name, &ExternalPlanner::name);
    if (external == lineup.externals.end()) {
      contestant.controller.name = planner_named(name).controller;
    } else {
      contestant.external = external->command;
    }
    contestants.push_back(std::move(contestant));
  }
  return contestants;
}

/// Each contestant with each of `choices`. `choose` applies one and returns its name.
template <class Choice, class Choose>
Contestants crossed(const Contestants& contestants, const std::vector<Choice>& choices,
                    Choose&& choose) {
  if (choices.empty()) return contestants;
  require_room(static_cast<double>(contestants.size() * choices.size()));
  Contestants all;
  for (const Contestant& contestant : contestants) {
    for (const Choice& choice : choices) {
      const std::string name = choose(all.emplace_back(contestant), choice);
      if (choices.size() > 1) all.back().label += " " + name;
    }
  }
  return all;
}

const ParamSpec* spec_of(const Contestant& contestant, std::string_view name) {
  for (const MethodInfo* method : methods_of(contestant)) {
    for (const ParamSpec& spec : method->params) {
      if (name == spec.name || name == method->name + "." + spec.name) return &spec;
    }
  }
  return nullptr;
}

std::vector<std::string> values_of(const Sweep& sweep, const ParamSpec& spec) {
  const std::vector<std::string_view> range = split(sweep.values, ':');
  if (range.size() == 1) {
    const std::vector<std::string_view> list = split(sweep.values, ',');
    return {list.begin(), list.end()};
  }
  if (range.size() != 3)
    throw InputError(in_quotes(sweep.values) + " must be A,B,... or FROM:TO:STEP");
  const double from = parse_param(spec, range[0]);
  const double to = parse_param(spec, range[1]);
  const double step = parse_quantity(range[2], spec.unit);
  if (!(step > 0) || to < from)
    throw InputError(in_quotes(sweep.values) + " must rise, in steps above 0");
  const double count = std::floor((to - from) / step + 1e-9) + 1;
  require_room(count);
  std::vector<std::string> values(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = fmt::format("{}", std::min(to, rounded(from + static_cast<double>(i) * step, 12)));
  return values;
}

Contestants swept(const Contestants& contestants, const Sweep& sweep) {
  Contestants all;
  bool taken = false;
  for (const Contestant& contestant : contestants) {
    const ParamSpec* spec = spec_of(contestant, sweep.name);
    if (spec == nullptr) {
      all.push_back(contestant);
      continue;
    }
    if (contestant.swept.find(sweep.name))
      throw InputError("--sweep", in_quotes(sweep.name) + " is given twice");
    taken = true;
    for (const std::string& text : at_place("--sweep", [&] { return values_of(sweep, *spec); })) {
      Contestant& variant = all.emplace_back(contestant);
      const double value = *give(variant, {sweep.name, text, "--sweep"});
      variant.swept.set(sweep.name, value);
      variant.label += fmt::format(" {}={}", sweep.name, rounded(value, 12));
      require_room(static_cast<double>(all.size()));
    }
  }
  if (!taken) {  // This throws the message that --set would give.
    static_cast<void>(assign_settings({{sweep.name, sweep.values, "--sweep"}},
                                      methods_in_use(contestants), known_methods()));
  }
  return all;
}

}  // namespace

MethodInfos known_methods() {
  MethodInfos known = infos_of(planners());
  for (const MethodInfos& more :
       {infos_of(controllers()), infos_of(vehicle_models()), {&loop_info()}})
    known.insert(known.end(), more.begin(), more.end());
  return known;
}

std::vector<Contestant> contestants_of(const Lineup& lineup) {
  if (lineup.closed_loop && !lineup.externals.empty())
    throw InputError("an external planner cannot run in a closed loop");
  Contestants all = by_planner(lineup);
  all = crossed(all, lineup.controllers, [](Contestant& one, const std::string& name) {
    one.controller_chosen = true;
    return one.controller.name = name;
  });
  all = crossed(all, lineup.models,
                [](Contestant& one, const std::string& name) { return one.model.name = name; });
  all = crossed(all, lineup.vehicles, [](Contestant& one, const VehicleChoice& choice) {
    one.vehicle = choice;
    return choice.source;
  });
  static_cast<void>(assign_settings(lineup.settings, methods_in_use(all), known_methods()));
  for (Contestant& contestant : all) {
    for (const Setting& setting : lineup.settings) give(contestant, setting);
  }
  for (const Sweep& sweep : lineup.sweeps) all = swept(all, sweep);
  std::set<std::string_view> labels;
  for (const Contestant& contestant : all) {
    if (!labels.insert(contestant.label).second)
      throw InputError(in_quotes(contestant.label) + " is asked for twice");
  }
  return all;
}

bool Shard::holds(std::uint64_t case_number) const {
  const std::uint64_t index = case_number - 1;
  return (index + Random(index / count).index(count)) % count == number - 1;
}

Shard parse_shard(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '/');
  const double number = parse_number(parts.front()).value_or(0);
  const double count = parts.size() == 2 ? parse_number(parts.back()).value_or(0) : 0;
  const bool in_range = number >= 1 && number <= count && count <= 1e6;
  if (!in_range || number != std::floor(number) || count != std::floor(count))
    throw InputError(in_quotes(text) + " must be K/N, whole numbers with K from 1 to N");
  return {static_cast<std::uint64_t>(number), static_cast<std::uint64_t>(count)};
}

Fingerprint& Fingerprint::add(std::string_view text) {
  constexpr std::uint64_t kPrime = 0x100'0000'01B3;
  for (const char c : text) value_ = (value_ ^ static_cast<unsigned char>(c)) * kPrime;
  value_ = (value_ ^ 0x100U) * kPrime;
  return *this;
}

}  // namespace overtake
