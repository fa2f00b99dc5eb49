#include "overtake/study/case_result.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/named.hpp"
#include "overtake/formats/csv.hpp"
#include "overtake/formats/result_json.hpp"

namespace overtake {
namespace {

template <class Value>
struct Member {
  std::string_view name;
  Value CaseResult::*member;
};

constexpr auto kCounts = std::to_array<Member<std::uint64_t>>({
    {"case", &CaseResult::number},
    {"scene_number", &CaseResult::scene_number},
    {"seed", &CaseResult::seed},
});

constexpr auto kTexts = std::to_array<Member<std::string>>({
    {"scene", &CaseResult::scene},
    {"contestant", &CaseResult::contestant},
    {"planner", &CaseResult::planner},
    {"controller", &CaseResult::controller},
    {"model", &CaseResult::model},
    {"vehicle", &CaseResult::vehicle},
    {"decision", &CaseResult::decision},
    {"cause", &CaseResult::cause},
    {"reason", &CaseResult::reason},
});

constexpr std::string_view kMeta = "meta.";
constexpr std::string_view kSwept = "swept.";

std::uint64_t count_at(const JsonView& json, std::string_view key) {
  return static_cast<std::uint64_t>(json.at(key).number({0, 9e15}));
}

std::string meta_field(const std::string& meta, std::string_view path) {
  const Json document = parse_json("{\"meta\":" + meta + "}");
  const Json* node = &document;
  for (const std::string_view key : split(path, '.')) {
    const auto member = std::ranges::find(node->items, key, &Json::key);
    if (member == node->items.end()) return "";
    node = &*member;
  }
  return node->type == Json::Type::kString ? node->text : JsonWriter().value(*node).take();
}

}  // namespace

std::string CaseResult::scene_label() const {
  return scene.empty() ? fmt::format("scene {}", scene_number) : scene;
}

bool is_case_result(const Json& document) {
  const auto format = std::ranges::find(document.items, "format", &Json::key);
  return format != document.items.end() && format->text == kResultFormat;
}

CaseResult case_result_from_json(const Json& document) {
  if (!is_case_result(document)) throw InputError("this is not a result of compare-planners");
  const JsonView json(document);
  std::vector<std::string_view> keys{"format", "study",   "cases",   "outcome", "swept",
                                     "meta",   "metrics", "command", "replay",  "planning_time"};
  for (const auto& field : kCounts) keys.push_back(field.name);
  for (const auto& field : kTexts) keys.push_back(field.name);
  json.allow_keys(keys);

  CaseResult result{.study = json.at("study").text(),
                    .cases = count_at(json, "cases"),
                    .swept = params_from_json(json.at("swept")),
                    .outcome = static_cast<Outcome>(
                        json.at("outcome").choice({kOutcomeNames.begin(), kOutcomeNames.end()})),
                    .command = json.at("command").text()};
  for (const auto& [name, member] : kCounts) result.*member = count_at(json, name);
  for (const auto& [name, member] : kTexts) result.*member = json.at(name).text();
  if (const auto meta = std::ranges::find(document.items, "meta", &Json::key);
      meta != document.items.end())
    result.meta = JsonWriter().value(*meta).take();
  if (const auto time = json.find("planning_time"))
    result.planning_time = time->number({0, 1e9}, "s");
  if (const auto metrics = json.find("metrics")) result.metrics = metrics_from_json(*metrics);
  if (const auto replay = json.find("replay"))
    result.replay = {replay->at("stage").text(), replay->at("take").text()};
  return result;
}

std::string to_json(const CaseResult& result) {
  JsonWriter json;
  json.object().key("format").text(kResultFormat).key("study").text(result.study);
  json.key("cases").literal(std::to_string(result.cases));
  for (const auto& [name, member] : kCounts) json.key(name).literal(std::to_string(result.*member));
  json.key("outcome").text(name_of(result.outcome));
  for (const auto& [name, member] : kTexts) json.key(name).text(result.*member);
  write_json(json.key("swept"), result.swept);
  json.key("meta").literal(result.meta);
  if (result.planning_time) json.key("planning_time").number(result.planning_time);
  if (result.metrics) write_json(json.key("metrics"), *result.metrics);
  json.key("command").text(result.command);
  if (!result.replay.take.empty()) {
    json.key("replay").object().key("stage").text(result.replay.stage);
    json.key("take").text(result.replay.take).end();
  }
  return json.end().take() + '\n';
}

std::string results_csv_header() {
  return fmt::format("{},outcome,{},planning_time,{},command\n", join(names_of(kCounts), ","),
                     join(names_of(kTexts), ","), join(names_of(metric_fields()), ","));
}

std::string to_csv(const CaseResult& result) {
  std::string row;
  for (const auto& field : kCounts) row += fmt::format("{},", result.*field.member);
  row += fmt::format("{},", name_of(result.outcome));
  for (const auto& field : kTexts) row += csv_text(result.*field.member) + ',';
  row += csv_number(result.planning_time) + ',';
  for (const MetricField& field : metric_fields())
    row += (result.metrics ? csv_number(*result.metrics.*field.member) : "") + ',';
  return row + csv_text(result.command) + '\n';
}

void check_field(std::string_view field) {
  if (field.starts_with(kMeta) || field.starts_with(kSwept)) return;
  std::vector<std::string> known{"outcome", "meta.KEY", "swept.NAME"};
  for (const auto& names : {names_of(kTexts), names_of(kCounts), names_of(metric_fields())})
    known.insert(known.end(), names.begin(), names.end());
  if (std::ranges::count(known, field) == 0) throw InputError(unknown_name("field", field, known));
}

std::string field_of(const CaseResult& result, std::string_view field) {
  if (field == "outcome") return std::string(name_of(result.outcome));
  if (field == "scene") return result.scene_label();
  if (field.starts_with(kMeta)) return meta_field(result.meta, field);
  if (field.starts_with(kSwept)) return csv_number(result.swept.find(field.substr(kSwept.size())));
  for (const auto& [name, member] : kTexts) {
    if (name == field) return result.*member;
  }
  for (const auto& [name, member] : kCounts) {
    if (name == field) return std::to_string(result.*member);
  }
  if (!result.metrics) return "";
  return csv_number(*result.metrics.*find_named(metric_fields(), field, "field").member);
}

}  // namespace overtake
