// The schemas against the tools and the reader, by a validator and a parser that are not ours.

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <set>
#include <valijson/adapters/nlohmann_json_adapter.hpp>
#include <valijson/schema_parser.hpp>
#include <valijson/validator.hpp>

#include "overtake/core/text.hpp"
#include "overtake/formats/json_stream.hpp"
#include "overtake/formats/param_file.hpp"
#include "overtake/formats/scene_json.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace overtake {
namespace {

using Document = nlohmann::json;
using Pointer = Document::json_pointer;
using valijson::adapters::NlohmannJsonAdapter;

Document load(const std::string& path) {
  return Document::parse(test::read_file(test::source_path(path)));
}

Document every_key() { return load("tests/formats/documents/every-key.json"); }

class Schema {
 public:
  explicit Schema(const std::string& name) {
    const Document json = load("schemas/" + name + ".schema.json");
    valijson::SchemaParser().populateSchema(
        NlohmannJsonAdapter(json), schema_,
        [](const std::string& file) { return new Document(load("schemas/" + file)); },
        [](const Document* fetched) { delete fetched; });
  }

  /// The first fault; empty if the document is valid.
  [[nodiscard]] std::string fault(const Document& document) const {
    valijson::ValidationResults results;
    if (valijson::Validator().validate(schema_, NlohmannJsonAdapter(document), &results)) return "";
    return join(results.begin()->context, "") + ": " + results.begin()->description;
  }

 private:
  valijson::Schema schema_;
};

/// `command` finds the shipped samples in $data, and writes one document a line.
void expect_valid_output(const std::string& schema_name, const std::string& command) {
  const Schema schema(schema_name);
  const test::Outcome outcome = test::shell("data='" + test::source_path("data") + "'\n" + command);
  ASSERT_LE(outcome.exit_code, 1) << command << "\n" << outcome.err;
  for (const std::string_view line : split(trim(outcome.out), '\n')) {
    EXPECT_EQ(schema.fault(Document::parse(line)), "") << command;
  }
}

TEST(Schema, HoldsForNewScenes) {
  expect_valid_output("scene", "make-scene parked-row cyclist; make-scene --random any --count 6");
  expect_valid_output("scene", "detect-obstacle $data/parked-car.pcd");
}

TEST(Schema, HoldsForEveryPlanner) {
  expect_valid_output("scene-with-plan", R"(
    planners=$(plan-overtake --planner '?' 2>&1 | sed 's/.*choose from//; s/,/ /g')
    for planner in $planners; do
      make-scene parked-car | plan-overtake --planner $planner --distance 25 --timing
    done
    make-scene oncoming blocked | plan-overtake --planner sigmoid --sketches)");
}

TEST(Schema, HoldsForRunsAndMetrics) {
  expect_valid_output("scene-with-run", "make-scene | plan-overtake | track-path");
  expect_valid_output("scene-with-run", "make-scene --distance 30 | sim-drive");
  expect_valid_output("scene-with-metrics", R"(
    echo {} | plan-overtake | eval-path
    make-scene oncoming | plan-overtake --planner sigmoid --unchecked | track-path | eval-path)");
}

TEST(Schema, HoldsForTheResultsOfAStudy) {
  expect_valid_output("result",
                      "make-scene parked-car blocked | compare-planners --planner sigmoid "
                      "--external false --sweep k=3 --timing --replays --format jsonl");
}

TEST(Schema, HoldsForParameterFilesAndTheShippedSamples) {
  expect_valid_output(
      "params", "make-scene | tune-planner --planner sigmoid --runs 4 --population 2 | jq -c .");
  expect_valid_output("params", "jq -c . $data/../examples/*.params.json");
  expect_valid_output("rig", "jq -c . $data/shuttle-rig.json");
  expect_valid_output("camera", "jq -c . $data/camera.json");
  expect_valid_output("scene", "jq -c . $data/street.json");
  EXPECT_NE(Schema("params").fault({{"k", {1, 2}}}), "");
}

TEST(Schema, OfAStageNeedsItsSection) {
  for (const std::string section : {"plan", "run", "metrics"}) {
    const Schema schema("scene-with-" + section);
    Document document = every_key();
    EXPECT_EQ(schema.fault(document), "");
    document["ego"]["speed"] = -1;
    EXPECT_NE(schema.fault(document), "");
    document = every_key();
    document.erase(section);
    EXPECT_NE(schema.fault(document), "");
  }
}

/// Calls `visit(pointer, rules)` for each value of `every_key` that the schema describes.
template <class Visit>
void walk(const Document& root, const Document& rules, const Document& value, const Pointer& at,
          Visit visit) {
  if (rules.contains("$ref")) {
    return walk(root, root.at(Pointer(rules["$ref"].get<std::string>().substr(1))), value, at,
                visit);
  }
  if (rules.contains("oneOf")) {
    return walk(root, rules["oneOf"][value.is_structured() ? 1 : 0], value, at, visit);
  }
  visit(at, rules);
  if (rules.contains("items")) walk(root, rules["items"], value.at(0), at / 0, visit);
  if (!rules.contains("properties")) return;
  for (const auto& member : rules["properties"].items()) {
    if (value.contains(member.key()))
      walk(root, member.value(), value[member.key()], at / member.key(), visit);
  }
}

template <class Visit>
void for_each_value(Visit visit) {
  const Document root = load("schemas/scene.schema.json");
  walk(root, root, every_key(), Pointer(), visit);
}

std::string reader_error(const Document& document) {
  return test::error_of([&] { return parse_scene(document.dump()); });
}

TEST(SchemaAndReader, KnowTheSameKeys) {
  int objects = 0;
  for_each_value([&](const Pointer& at, const Document& rules) {
    if (!rules.contains("properties")) return;
    ++objects;
    EXPECT_EQ(rules.at("additionalProperties"), false);
    std::set<std::string> described;
    for (const auto& member : rules["properties"].items()) described.insert(member.key());
    // For a key that resembles none, the reader lists those that it knows.
    Document document = every_key();
    document[at]["????????????"] = 0;
    const std::string error = reader_error(document);
    std::set<std::string> known;
    for (const auto key :
         split(std::string_view(error).substr(error.find("choose from") + 11), ','))
      known.emplace(key);
    EXPECT_EQ(known, described) << error;
  });
  EXPECT_EQ(objects, 23);
}

TEST(SchemaAndReader, NeedTheSameKeys) {
  const Schema schema("scene");
  for_each_value([&](const Pointer& at, const Document&) {
    Document document = every_key();
    if (at.empty() || !document[at.parent_pointer()].is_object()) return;
    // These two are needed only for the sake of another key.
    if (at.back() == "centerline" || at.back() == "values") return;
    document[at.parent_pointer()].erase(at.back());
    EXPECT_EQ(schema.fault(document).empty(), reader_error(document) == "no error")
        << at.to_string();
  });
}

TEST(SchemaAndReader, KeepTheSameRanges) {
  for_each_value([&](const Pointer& at, const Document& rules) {
    for (const auto& [bound, outward] : {std::pair("minimum", -1e-4), std::pair("maximum", 1e-4)}) {
      if (!rules.contains(bound)) continue;
      Document document = every_key();
      const double limit = rules[bound];
      document[at] = limit + outward * std::max(std::abs(limit), 1.0);
      EXPECT_CONTAINS(reader_error(document), "must be from") << at.to_string();
      // The vehicle's own lock narrows these.
      if (at.back().ends_with("steer")) continue;
      document[at] = limit;
      EXPECT_EQ(reader_error(document).find("must be from"), std::string::npos) << at.to_string();
    }
  });
}

/// Whether every value of the document is there again after reading and writing it.
void expect_read_whole(const Document& document) {
  const Document again = Document::parse(to_json(parse_scene(document.dump())));
  for (const Document& change : Document::diff(document, again)) {
    EXPECT_EQ(change["op"], "add") << change;
  }
}

// The files in golden/ were written by release 0.1. They never change: users keep such files.
TEST(Golden, DocumentsOfEveryStageAreStillReadWhole) {
  const Schema schema("scene");
  expect_read_whole(every_key());
  for (const std::string stage :
       {"made", "detected", "planned", "refused", "tracked", "driven", "scored"}) {
    SCOPED_TRACE(stage);
    const Document document = load("tests/formats/documents/golden/" + stage + ".json");
    EXPECT_EQ(schema.fault(document), "");
    expect_read_whole(document);
  }
}

TEST(Golden, DocumentsStillGoThroughTheTools) {
  const test::Outcome outcome = test::shell(
      "cd '" + test::source_path("tests/formats/documents/golden") + "'\n" +
      "{ plan-overtake --params tuned.params.json made.json detected.json | track-path\n"
      "  track-path planned.json refused.json; cat tracked.json driven.json scored.json\n"
      "} | eval-path | jq -j .metrics.verdict");
  EXPECT_EQ(outcome.out, "passpasspasspasspasspasspass") << outcome.err;
}

}  // namespace
}  // namespace overtake
