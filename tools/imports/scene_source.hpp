#pragma once

#include <string>

#include "cli/command.hpp"
#include "cli/scene_flags.hpp"
#include "overtake/formats/maps/import.hpp"
#include "overtake/formats/maps/placement.hpp"

namespace overtake::cli {

/// The flags of make-scene that import a road and place things on it.
class SceneSource {
 public:
  explicit SceneSource(Command& command);
  SceneSource(const SceneSource&) = delete;
  SceneSource& operator=(const SceneSource&) = delete;

  /// Whether an operand means a file, and not an example.
  [[nodiscard]] static bool is_path(const std::string& operand);

  /// The scene in a file, with all flags applied. Tells what was assumed or dropped.
  [[nodiscard]] Scene imported(const Session& session, ByteStream& bytes) const;
  /// A scene that was made some other way, with all flags applied.
  [[nodiscard]] Scene adapted(Scene scene) const;
  [[nodiscard]] std::string lanelets(ByteStream& bytes) const {
    return list_lanelets(bytes, options_.origin);
  }

 private:
  Command& declare(Command& command);
  void set_distance(Imported& result) const;

  ImportOptions options_;
  Placement placement_;
  SceneFlags changes_;
};

}  // namespace overtake::cli
