#include "overtake/core/settings.hpp"

#include <fmt/core.h>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

const ParamSpec* spec_for(const MethodInfo& method, std::string_view name) {
  if (name.starts_with(method.name + ".")) name.remove_prefix(method.name.size() + 1);
  return find_spec(method.params, name);
}

void refuse_unless_for_another(const Setting& setting, const MethodInfos& in_use,
                               const MethodInfos& others) {
  for (const MethodInfo* other : others) {
    if (spec_for(*other, setting.name) == nullptr) continue;
    if (setting.optional) return;
    throw InputError(fmt::format("{} is a parameter of {}, which is not in use",
                                 in_quotes(setting.name), other->name));
  }
  const bool qualified = setting.name.find('.') != std::string::npos;
  std::vector<std::string> known;
  for (const MethodInfo* method : in_use) {
    for (const ParamSpec& spec : method->params) {
      known.push_back(qualified ? method->name + "." + spec.name : spec.name);
    }
  }
  throw InputError(unknown_name("parameter", setting.name, known));
}

}  // namespace

std::vector<Params> assign_settings(const std::vector<Setting>& settings, const MethodInfos& in_use,
                                    const MethodInfos& others) {
  std::vector<Params> values(in_use.size());
  for (const Setting& setting : settings) {
    at_place(setting.origin, [&] {
      bool taken = false;
      for (std::size_t i = 0; i < in_use.size(); ++i) {
        const ParamSpec* spec = spec_for(*in_use[i], setting.name);
        if (spec == nullptr) continue;
        values[i].set(spec->name, parse_param(*spec, setting.value));
        taken = true;
      }
      if (!taken) refuse_unless_for_another(setting, in_use, others);
    });
  }
  return values;
}

}  // namespace overtake
