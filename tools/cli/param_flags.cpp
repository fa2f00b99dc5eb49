#include "cli/param_flags.hpp"

#include <fmt/core.h>

#include "cli/describe.hpp"
#include "overtake/core/text.hpp"

namespace overtake::cli {
namespace {

std::string row_of(const ParamSpec& spec) {
  std::string value = spec.default_value ? fmt::format("{:g}", *spec.default_value) : "derived";
  std::string range = describe(spec.range, spec.unit);
  if (spec.kind == ParamKind::kSwitch) {
    if (spec.default_value) value = *spec.default_value != 0 ? "on" : "off";
    range = "on or off";
  }
  std::string help = spec.help;
  if (!spec.tuning.empty()) help += "; tuned from " + describe(spec.tuning, spec.unit);
  return fmt::format("  {:<22} {:<8} {:<19} {}\n", spec.name, value, range, wrapped(help, 54));
}

}  // namespace

ParamFlags::ParamFlags(Command& command, MethodInfos known) : known_(std::move(known)) {
  command.option("--set", "NAME=VALUE", "set a parameter; METHOD.NAME says whose",
                 [this](const std::string& text) {
                   const std::size_t equals = text.find('=');
                   if (equals == std::string::npos) {
                     throw InputError(in_quotes(text) + " must be NAME=VALUE");
                   }
                   flags_.push_back({std::string(trim(text.substr(0, equals))),
                                     text.substr(equals + 1), "--set"});
                 });
  command.option("--params", "FILE", "read parameters from a JSON file", [this](const auto& path) {
    ByteStream bytes = ByteStream::open(path);
    const ParamFile file = read_param_file(bytes);
    if (!file.planner.empty()) file_.planner = file.planner;
    if (!file.controller.empty()) file_.controller = file.controller;
    file_.settings.insert(file_.settings.end(), file.settings.begin(), file.settings.end());
  });
  command.flag("--list", "list the methods and their parameters", list_);
}

bool ParamFlags::list(Session& session, const MethodInfos& methods) const {
  if (!list_) return false;
  std::string text =
      fmt::format("  {:<22} {:<8} {:<19} meaning\n", "parameter", "default", "range");
  for (const MethodInfo* method : methods) {
    text += fmt::format("\n{}: {}\n", method->name, method->summary);
    for (const ParamSpec& spec : method->params) text += row_of(spec);
  }
  session.write(text);
  return true;
}

std::vector<Setting> ParamFlags::settings() const {
  std::vector<Setting> settings = file_.settings;
  settings.insert(settings.end(), flags_.begin(), flags_.end());
  return settings;
}

std::vector<Params> ParamFlags::values_for(const MethodInfos& in_use,
                                           const std::vector<Setting>& more) const {
  std::vector<Setting> all = settings();
  all.insert(all.end(), more.begin(), more.end());
  return assign_settings(all, in_use, known_);
}

}  // namespace overtake::cli
