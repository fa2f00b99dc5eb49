#include "overtake/formats/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

std::string_view kind_of(Json::Type type) {
  constexpr std::array<std::string_view, 6> kKinds{"null",     "true or false", "a number",
                                                   "a string", "an array",      "an object"};
  return kKinds[static_cast<std::size_t>(type)];
}

std::string shown(const Json& value) {
  if (value.type == Json::Type::kString) return in_quotes(value.text);
  if (value.type == Json::Type::kNumber) return fmt::format("{}", value.number);
  if (value.type == Json::Type::kBool) return value.number != 0 ? "true" : "false";
  return std::string(kind_of(value.type));
}

/// The way down from `from` to `to`. It is looked for only when there is an error to report.
std::optional<std::string> path_between(const Json& from, const Json* to) {
  if (&from == to) return "";
  for (std::size_t i = 0; i < from.items.size(); ++i) {
    if (const std::optional<std::string> rest = path_between(from.items[i], to)) {
      return from.type == Json::Type::kArray ? fmt::format("[{}]{}", i, *rest)
                                             : "." + printable(from.items[i].key) + *rest;
    }
  }
  return std::nullopt;
}

}  // namespace

void JsonView::fail(std::string_view problem) const {
  const std::string path = path_between(*root_, node_).value_or("");
  if (path.empty()) throw InputError(std::string(problem));
  throw InputError(path.substr(path[0] == '.' ? 1 : 0), problem);
}

void JsonView::expect(Json::Type type) const {
  if (!is(type)) fail(fmt::format("must be {}, but is {}", kind_of(type), shown(*node_)));
}

double JsonView::number(const Range& range, std::string_view unit) const {
  expect(Json::Type::kNumber);
  if (!range.contains(node_->number)) {
    fail(fmt::format("{} must be from {}", node_->number, describe(range, unit)));
  }
  return node_->number;
}

bool JsonView::flag() const {
  expect(Json::Type::kBool);
  return node_->number != 0;
}

const std::string& JsonView::text() const {
  expect(Json::Type::kString);
  return node_->text;
}

std::size_t JsonView::choice(const std::vector<std::string>& names) const {
  const auto found = std::ranges::find(names, text());
  if (found == names.end()) fail(unknown_name("value", text(), names));
  return found - names.begin();
}

std::vector<JsonView> JsonView::children() const {
  std::vector<JsonView> views;
  views.reserve(node_->items.size());
  for (const Json& item : node_->items) views.push_back({root_, &item});
  return views;
}

std::vector<JsonView> JsonView::items(std::size_t limit) const {
  expect(Json::Type::kArray);
  if (node_->items.size() > limit) {
    fail(fmt::format("has {} items; the limit is {}", node_->items.size(), limit));
  }
  return children();
}

std::vector<JsonView> JsonView::members() const {
  expect(Json::Type::kObject);
  return children();
}

std::optional<JsonView> JsonView::find(std::string_view key) const {
  expect(Json::Type::kObject);
  for (const Json& member : node_->items) {
    if (member.key == key && member.type != Json::Type::kNull) return JsonView(root_, &member);
  }
  return std::nullopt;
}

JsonView JsonView::at(std::string_view key) const {
  if (const std::optional<JsonView> member = find(key)) return *member;
  fail(fmt::format("\"{}\" is missing", key));
}

void JsonView::allow_keys(const std::vector<std::string_view>& keys) const {
  expect(Json::Type::kObject);
  for (const Json& member : node_->items) {
    if (std::ranges::find(keys, member.key) != keys.end()) continue;
    fail(unknown_name("key", member.key, {keys.begin(), keys.end()}));
  }
}

}  // namespace overtake
