#include "cli/command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <csignal>

#include "cli/describe.hpp"
#include "cli/parse.hpp"
#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/core/units.hpp"
#include "overtake/core/version.hpp"

namespace overtake::cli {
namespace {

std::string checked_choice(std::string_view text, const std::vector<std::string>& choices) {
  if (std::ranges::find(choices, text) == choices.end()) {
    throw InputError(unknown_name("value", text, choices));
  }
  return std::string(text);
}

double checked_quantity(const std::string& text, const std::string& unit, const Range& range) {
  const double value = parse_quantity(text, unit);
  if (range.contains(value)) return value;
  throw InputError(fmt::format("{} must be from {}", printable(text), describe(range, unit)));
}

std::string value_name(const std::string& unit) {
  if (unit == "m") return "LENGTH";
  if (unit == "m/s") return "SPEED";
  if (unit == "rad") return "ANGLE";
  return unit == "s" ? "TIME" : "NUMBER";
}

std::string with_default(const std::string& help, const std::string& value) {
  return value.empty() ? help : fmt::format("{} (default {})", help, value);
}

}  // namespace

void Command::option(std::string name, std::string value, std::string help,
                     std::function<void(const std::string&)> apply,
                     std::vector<std::string> choices) {
  options_.push_back({std::move(name), std::move(value), std::move(help), std::move(apply),
                      std::move(choices), section_});
}

void Command::flag(std::string name, std::string help, bool& target) {
  option(std::move(name), "", std::move(help), [&target](const std::string&) { target = true; });
}

void Command::text(std::string name, std::string value, std::string help, std::string& target) {
  option(std::move(name), std::move(value), std::move(help), [&target](const std::string& text) {
    if (text.empty()) throw InputError("the value is empty");
    target = text;
  });
}

void Command::texts(std::string name, std::string value, std::string help,
                    std::vector<std::string>& target) {
  option(std::move(name), std::move(value), std::move(help),
         [&target](const std::string& text) { target.push_back(text); });
}

void Command::choice(std::string name, const std::string& help,
                     const std::vector<std::string>& choices, std::string& target) {
  option(
      std::move(name), "NAME", with_default(help + ": " + join(choices, ", "), target),
      [&target, choices](const std::string& text) { target = checked_choice(text, choices); },
      choices);
}

void Command::choices(std::string name, const std::string& help,
                      const std::vector<std::string>& choices, std::vector<std::string>& target) {
  const auto apply = [&target, choices](const std::string& text) {
    target.clear();
    for (const auto item : split(text, ',')) target.push_back(checked_choice(item, choices));
  };
  option(std::move(name), "A,B,...",
         with_default(help + ": " + join(choices, ", "),
                      target == choices ? "all" : join(target, ",")),
         apply, choices);
}

void Command::quantity(std::string name, const std::string& unit, Range range,
                       const std::string& help, double& target) {
  option(
      std::move(name), value_name(unit),
      with_default(help, std::string(trim(fmt::format("{:g} {}", target, unit)))),
      [&target, unit, range](const auto& text) { target = checked_quantity(text, unit, range); });
}

void Command::quantity(std::string name, const std::string& unit, Range range, std::string help,
                       std::optional<double>& target) {
  option(
      std::move(name), value_name(unit), std::move(help),
      [&target, unit, range](const auto& text) { target = checked_quantity(text, unit, range); });
}

void Command::count(std::string name, Range range, const std::string& help, std::uint64_t& target) {
  const bool has_default = range.contains(static_cast<double>(target));
  option(std::move(name), "N", with_default(help, has_default ? std::to_string(target) : ""),
         [&target, range](const std::string& text) {
           const double value = checked_quantity(text, "", range);
           if (value != std::round(value)) throw InputError(text + " must be a whole number");
           target = static_cast<std::uint64_t>(value);
         });
}

void Command::seed(std::uint64_t& target) {
  count("--seed", {0, 1e15}, "the same seed gives the same bytes", target);
}

void Command::threads(std::uint64_t& target) {
  count("--threads", {0, 1024}, "how many to use; 0 is one for each core", target);
}

int Command::run(int argc, char** argv, const std::function<void(Session&)>& work) {
  // A closed pipe ends the tool quietly, whatever the parent process left it with.
  std::signal(SIGPIPE, SIG_DFL);
  std::signal(SIGXFSZ, SIG_IGN);
  std::string output = "-";
  std::string answer;
  section("General");
  text("--output", "FILE", "write there, whole or not at all, and not to stdout", output);
  option("--help", "", "show this help",
         [&](const auto&) { answer = help_text(about_, options_); });
  option("--version", "", "show the version",
         [&](const auto&) { answer = fmt::format("{} {}\n", about_.name, version()); });

  Session session(about_.name);
  try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    answer = generated_text(about_, options_, arguments);
    std::vector<std::string> operands;
    if (answer.empty()) operands = parse_arguments(options_, arguments);
    session.begin(std::move(operands), output);
    answer.empty() ? work(session) : session.write(answer);
    return session.finish();
  } catch (const InputError& error) {
    session.report(error);
  } catch (const std::bad_alloc&) {
    session.report(InputError("out of memory; the input is too large for this machine"));
  } catch (const std::exception& error) {
    session.note(fmt::format("internal error: {}; this is a bug", error.what()));
    return kExitBug;
  }
  return kExitBadInput;
}

}  // namespace overtake::cli
