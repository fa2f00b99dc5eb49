#include "overtake/formats/param_file.hpp"

#include <fmt/core.h>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/json_stream.hpp"
#include "overtake/formats/json_writer.hpp"

namespace overtake {
namespace {

ParamFile param_file_from(const JsonView& json, const std::string& origin) {
  if (const auto format = json.find("format"); format && format->text() != kParamFormat) {
    format->fail(fmt::format("{} is not \"{}\"", in_quotes(format->text()), kParamFormat));
  }
  ParamFile file;
  for (const JsonView& member : json.members()) {
    const Json& node = member.node();
    if (node.key == "planner") {
      file.planner = member.text();
    } else if (node.key == "controller") {
      file.controller = member.text();
    } else if (node.key != "format" && node.key != "meta") {
      const std::string value =
          member.is(Json::Type::kString)
              ? node.text
              : fmt::format("{}", member.is(Json::Type::kBool) ? node.number : member.number());
      file.settings.push_back({node.key, value, origin, true});
    }
  }
  return file;
}

}  // namespace

ParamFile read_param_file(ByteStream& bytes) {
  const std::string origin = bytes.name();
  return at_place(origin, [&] {
    const Json json = read_json(bytes);
    return param_file_from(JsonView(json), origin);
  });
}

std::string param_file_json(const Method& planner, const Method& controller,
                            std::string_view meta) {
  JsonWriter json(JsonStyle::kPretty);
  json.object().key("format").text(kParamFormat);
  json.key("planner").text(planner.name).key("controller").text(controller.name);
  for (const Method* method : {&planner, &controller}) {
    for (const auto& [name, value] : method->params)
      json.key(method->name + "." + name).number(value);
  }
  return json.key("meta").literal(meta).end().take() + '\n';
}

}  // namespace overtake
