#pragma once

#include <functional>
#include <string>

#include "cli/command.hpp"
#include "overtake/formats/json.hpp"
#include "overtake/formats/json_writer.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake::cli {

using VisitDocument = std::function<void(Json json, std::uint64_t number)>;

/// Hands each JSON document to `visit` as soon as it has come, with its number from 1. A bad one,
/// or an InputError from `visit`, is reported with its place, and the others go on.
void for_each_document(Session& session, ByteStream& bytes, const VisitDocument& visit);

/// The same for the scenes of the tool's input.
void for_each_scene(Session& session, const std::function<void(Scene&)>& work);

/// The same for one stream.
void for_each_scene(Session& session, ByteStream& bytes, const std::function<void(Scene&)>& work);

/// The one scene in a file that an option names. Throws InputError.
[[nodiscard]] Scene read_scene_file(const std::string& path);
[[nodiscard]] Scene read_scene(ByteStream& bytes);

/// Declares --pretty.
void add_pretty_flag(Command& command, JsonStyle& style);

}  // namespace overtake::cli
