#pragma once

#include <functional>
#include <string>

#include "cli/command.hpp"
#include "overtake/formats/json_writer.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake::cli {

/// Hands each scene of the tool's input to `work` as soon as it has come. A bad scene, or an
/// InputError from `work`, is reported with its place, and the others go on.
void for_each_scene(Session& session, const std::function<void(Scene&)>& work);

/// The same for one stream.
void for_each_scene(Session& session, ByteStream& bytes, const std::function<void(Scene&)>& work);

/// The one scene in a file that an option names. Throws InputError.
[[nodiscard]] Scene read_scene_file(const std::string& path);

/// Declares --pretty.
void add_pretty_flag(Command& command, JsonStyle& style);

}  // namespace overtake::cli
