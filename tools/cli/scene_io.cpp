#include "cli/scene_io.hpp"

#include <utility>

#include "cli/progress.hpp"
#include "overtake/formats/json_stream.hpp"
#include "overtake/formats/scene_json.hpp"

namespace overtake::cli {

void for_each_document(Session& session, ByteStream& bytes, const VisitDocument& visit) {
  JsonStream stream(bytes);
  for (std::uint64_t number = 1;; ++number) {
    std::optional<Json> json;
    try {
      json = stream.next();
    } catch (const InputError& error) {
      session.report(InputError(stream.place(), error.what()));
      continue;
    }
    if (!json && number == 1) throw InputError("there is nothing but white space");
    if (!json) return;
    session.attempt(stream.place(), [&] { visit(std::move(*json), number); });
  }
}

void for_each_scene(Session& session, ByteStream& bytes, const std::function<void(Scene&)>& work) {
  Progress progress("scenes");
  for_each_document(session, bytes, [&](Json json, std::uint64_t number) {
    // The tree is several times the scene's size, so it goes before the work begins.
    Scene scene = scene_from_json(std::exchange(json, {}));
    work(scene);
    if (!session.writes_to_terminal()) progress.update(number);
  });
}

void for_each_scene(Session& session, const std::function<void(Scene&)>& work) {
  session.for_each_input([&](ByteStream& bytes) { for_each_scene(session, bytes, work); });
}

Scene read_scene_file(const std::string& path) {
  ByteStream bytes = ByteStream::open(path);
  return read_scene(bytes);
}

Scene read_scene(ByteStream& bytes) {
  return at_place(std::string(bytes.name()), [&] { return scene_from_json(read_json(bytes)); });
}

void add_pretty_flag(Command& command, JsonStyle& style) {
  command.option("--pretty", "", "indent the JSON",
                 [&style](const std::string&) { style = JsonStyle::kPretty; });
}

}  // namespace overtake::cli
