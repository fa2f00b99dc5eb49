#include "cli/describe.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "cli/parse.hpp"
#include "overtake/core/named.hpp"
#include "overtake/core/version.hpp"

namespace overtake::cli {
namespace {

constexpr std::size_t kColumns = 100;
constexpr std::size_t kHelpColumn = 28;

std::string usage_of(const Option& option) {
  const std::string alias = short_name(option);
  return fmt::format("{}{}{}{}{}", alias, alias.empty() ? "" : ", ", option.name,
                     option.value.empty() ? "" : " ", option.value);
}

std::string roff(std::string_view text) {
  std::string out = "\\&";
  for (const char c : text) {
    if (c == '\\' || c == '\'') {
      out += c == '\\' ? "\\e" : "\\(aq";
    } else if (c == '\n') {
      out += "\n\\&";
    } else {
      out += c == '-' ? "\\-" : std::string(1, c);
    }
  }
  return out;
}

std::string man_page(const About& about, const std::vector<Option>& options) {
  std::string page = fmt::format(
      ".TH {0} 1 \"\" \"overtake {1}\" \"Overtake Manual\"\n.SH NAME\n{0} \\- {2}\n"
      ".SH SYNOPSIS\n.B {0}\n[OPTION...] {3}\n.SH DESCRIPTION\n",
      about.name, version(), about.summary, roff(about.operands));
  for (const auto paragraph : split(about.description, '\n'))
    page += ".PP\n" + roff(paragraph) + "\n";
  page += ".SH OPTIONS\n";
  std::string section = "Options";
  for (const Option& option : options) {
    if (std::exchange(section, option.section) != option.section) page += ".SS " + section + "\n";
    page += fmt::format(".TP\n.B {}\n{}\n", roff(usage_of(option)), roff(option.help));
  }
  return page +
         fmt::format(
             ".SH EXIT STATUS\n0 done; 1 a negative verdict; 2 bad usage or input; 3 a bug.\n"
             ".SH EXAMPLES\n.nf\n{}\n.fi\n",
             roff(about.example));
}

std::string completion(const About& about, const std::vector<Option>& options) {
  std::string function = "_" + about.name;
  std::ranges::replace(function, '-', '_');
  std::string cases;
  for (const Option& option : options) {
    if (option.choices.empty()) continue;
    cases += fmt::format("    {}) words='{}' ;;\n", option.name, join(option.choices, " "));
  }
  return fmt::format(
      "# shellcheck shell=bash\n{0}() {{\n  local words=\n  [[ $2 == -* ]] && words='{1}'\n"
      "  case $3 in\n{2}  esac\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$2\")\n}}\n"
      "complete -o default -F {0} {3}\n",
      function, join(names_of(options), " "), cases, about.name);
}

}  // namespace

std::string wrapped(std::string_view text, std::size_t indent) {
  std::string out;
  std::size_t column = indent;
  for (const std::string_view word : split(text, ' ')) {
    if (column > indent && column + 1 + word.size() > kColumns) {
      out.append("\n").append(indent, ' ');
      column = indent;
    }
    out.append(column > indent ? " " : "").append(word);
    column += word.size() + (column > indent ? 1 : 0);
  }
  return out;
}

std::string help_text(const About& about, const std::vector<Option>& options) {
  std::string text = fmt::format("{0}: {1}\n\nUsage: {0} [OPTION...] {2}\n", about.name,
                                 about.summary, about.operands);
  for (const auto paragraph : split(about.description, '\n'))
    text += "\n" + wrapped(paragraph, 0) + "\n";
  std::string section;
  for (const Option& option : options) {
    if (std::exchange(section, option.section) != option.section) text += "\n" + section + ":\n";
    std::string usage = "  " + usage_of(option);
    usage += usage.size() < kHelpColumn ? std::string(kHelpColumn - usage.size(), ' ')
                                        : "\n" + std::string(kHelpColumn, ' ');
    text += usage + wrapped(option.help, kHelpColumn) + "\n";
  }
  text += "\nExample:\n";
  for (const auto line : split(about.example, '\n')) text += fmt::format("  {}\n", line);
  return text;
}

std::string generated_text(const About& about, const std::vector<Option>& options,
                           const std::vector<std::string>& arguments) {
  if (arguments.size() != 1) return {};
  if (arguments[0] == "--generate-man") return man_page(about, options);
  return arguments[0] == "--generate-completion" ? completion(about, options) : "";
}

}  // namespace overtake::cli
