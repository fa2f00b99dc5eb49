#include "overtake/study/pipeline.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/control/tracking.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

std::string flag(std::string_view name, std::string_view value) {
  return fmt::format(" {} {}", name, shell_word(value));
}

std::string settings_of(const Method& method) {
  std::string flags;
  for (const auto& [name, value] : method.params)
    flags += flag("--set", fmt::format("{}.{}={}", method.name, name, value));
  return flags;
}

std::string planning_flags(const Study& study, const Contestant& contestant) {
  return flag("--planner", contestant.planner.name) + settings_of(contestant.planner) +
         (contestant.controller_chosen ? flag("--controller", contestant.controller.name) : "") +
         settings_of(contestant.controller) +
         (contestant.vehicle ? flag("--vehicle", contestant.vehicle->source) : "") +
         (study.unchecked ? " --unchecked" : "");
}

std::string model_flags(const Method& model) {
  return (model.name == TrackingOptions{}.model.name ? "" : flag("--model", model.name)) +
         settings_of(model);
}

}  // namespace

std::string shell_word(std::string_view text) {
  const auto is_plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
           std::string_view("_-./=:,+").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  const bool needs_escapes = printable(text) != text || valid_utf8(text) != text;
  std::string word = needs_escapes ? "$'" : "'";
  for (const char c : text) {
    if (needs_escapes && !is_plain(c) && c != ' ') {
      word += fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
    } else {
      word += c == '\'' ? "'\\''" : std::string(1, c);
    }
  }
  return word + "'";
}

std::string pipeline_of(const Study& study, const Contestant& contestant, std::uint64_t seed) {
  const std::string seeded = seed == 0 ? "" : fmt::format(" --seed {}", seed);
  const std::string planning = planning_flags(study, contestant) + seeded;
  const std::string model = model_flags(contestant.model);
  if (!contestant.external.empty()) {
    return "compare-planners" + flag("--external", contestant.external) +
           flag("--external-name", contestant.planner.name) + planning + model +
           " --format scenes | eval-path";
  }
  if (!contestant.loop.name.empty()) {
    return "sim-drive" + planning + model + settings_of(contestant.loop) +
           (study.true_perception ? " --perception truth" : "") + " | eval-path";
  }
  return "plan-overtake" + planning + " | track-path" + model + seeded + " | eval-path";
}

}  // namespace overtake
