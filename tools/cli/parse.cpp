#include "cli/parse.hpp"

#include <CLI/CLI.hpp>

#include "overtake/core/named.hpp"

namespace overtake::cli {

std::string short_name(const Option& option) {
  const bool has_one =
      option.name == "--output" || option.name == "--help" || option.name == "--verbose";
  return has_one ? option.name.substr(1, 2) : "";
}

std::vector<std::string> parse_arguments(const std::vector<Option>& options,
                                         const std::vector<std::string>& arguments) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  std::vector<const CLI::Option*> declared;
  for (const Option& option : options) {
    const std::string alias = short_name(option);
    const std::string names = alias.empty() ? option.name : alias + "," + option.name;
    declared.push_back(option.value.empty() ? app.add_flag(names)->disable_flag_override()
                                            : app.add_option(names)->take_all());
  }
  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::ParseError& error) {
    throw InputError(printable(trim(error.what())) + "; see --help");
  }

  std::vector<std::string> operands;
  bool only_operands = false;
  for (const std::string& rest : app.remaining()) {
    if (only_operands || rest == "-" || !rest.starts_with('-')) {
      operands.push_back(rest);
    } else if (rest == "--") {
      only_operands = true;
    } else {
      throw InputError(unknown_name("option", rest.substr(0, rest.find('=')), names_of(options)));
    }
  }
  std::vector<std::size_t> uses(options.size());
  for (const CLI::Option* used : app.parse_order()) {
    const auto i = static_cast<std::size_t>(std::ranges::find(declared, used) - declared.begin());
    at_place(options[i].name, [&] { options[i].apply(used->results().at(uses[i]++)); });
  }
  return operands;
}

}  // namespace overtake::cli
