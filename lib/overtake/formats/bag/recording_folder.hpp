#pragma once

#include <string>
#include <vector>

namespace overtake::bag {

/// The files of the recording at `path`: itself, or, for a folder or its metadata.yaml, those that
/// the metadata lists. With no metadata, as after a power loss, they are all the recordings in the
/// folder. Throws InputError, which names the path.
[[nodiscard]] std::vector<std::string> files_of_recording(const std::string& path);

}  // namespace overtake::bag
