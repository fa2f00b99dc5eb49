#include "compare/inputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/scene_io.hpp"
#include "overtake/formats/json_stream.hpp"
#include "overtake/formats/scene_json.hpp"
#include "overtake/study/pipeline.hpp"

namespace overtake::cli {
namespace {

/// The command that prints a scene of the input again.
std::string source_of(const Session& session, const std::string& name, std::uint64_t number) {
  const bool is_file = std::ranges::count(session.operands(), name) > 0;
  const std::string path = name.starts_with('-') ? "./" + name : name;
  return fmt::format("compare-planners --pick {} {}", number, is_file ? shell_word(path) : "-");
}

void add_document(Inputs& inputs, const Json& json, const std::string& source) {
  if (is_case_result(json) ? inputs.scenes.count() > 0 : !inputs.saved.empty())
    throw FatalError("the input mixes scenes and saved results; --results FILE resumes a study");
  if (is_case_result(json)) {
    inputs.saved.add(case_result_from_json(json));
  } else {
    inputs.scenes.add(scene_from_json(json), source);
  }
}

}  // namespace

void SceneList::add(Scene scene, const std::string& source) {
  drop_results(scene);
  const std::string text = to_json(scene);
  fingerprint_.add(text);
  spool_.add(text + source);
}

void SceneList::for_each(const std::function<void(const Scene&, const std::string&)>& visit) const {
  spool_.for_each([&](const std::string& text) {
    const std::size_t end = text.find('\n');
    visit(parse_scene(std::string_view(text).substr(0, end)), text.substr(end + 1));
  });
}

void SavedResults::add(const CaseResult& result) {
  if (empty()) study_ = result.study;
  if (result.study != study_) {
    throw FatalError(
        "the results are of different studies; shards must have the same scenes, "
        "flags and version, and --baseline compares two studies");
  }
  places_.emplace_back(result.number, spool_.add(to_json(result)));
}

void SavedResults::for_each(const std::function<void(const CaseResult&)>& visit) {
  std::ranges::sort(places_);
  for (std::size_t i = 0; i < places_.size(); ++i) {
    if (i == 0 || places_[i].first != places_[i - 1].first)
      visit(case_result_from_json(parse_json(spool_.at(places_[i].second))));
  }
}

Inputs read_inputs(Session& session) {
  Inputs inputs;
  session.for_each_input([&](ByteStream& bytes) {
    for_each_document(session, bytes, [&](const Json& json, std::uint64_t number) {
      add_document(inputs, json, source_of(session, bytes.name(), number));
    });
  });
  return inputs;
}

void pick_scene(Session& session, std::uint64_t number) {
  session.for_each_input([&](ByteStream& bytes) {
    JsonStream stream(bytes);
    for (std::uint64_t skipped = 0; skipped + 1 < number; ++skipped) {
      try {
        if (!stream.next()) break;
      } catch (const InputError&) {
        continue;  // The study has reported it.
      }
    }
    const std::optional<Json> json = stream.next();
    if (!json) throw InputError(fmt::format("there is no scene {}", number));
    session.write(to_json(scene_from_json(*json)));
  });
}

void read_results(const std::string& path, const std::function<void(const CaseResult&)>& visit) {
  ByteStream bytes = ByteStream::open(path);
  at_place(std::string(bytes.name()), [&] {
    JsonStream stream(bytes);
    std::optional<Json> json = stream.next();
    if (!json) throw InputError("the file is empty");
    for (; json; json = stream.next()) visit(case_result_from_json(*json));
  });
}

}  // namespace overtake::cli
