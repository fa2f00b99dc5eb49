#pragma once

#include <optional>

#include "overtake/scene/world.hpp"

namespace overtake {

/// A trajectory driven exactly as track-path will drive it, and checked.
struct Rehearsal {
  Trajectory points;  ///< Rounded as the document will hold them.
  Run run;
  std::optional<Violation> violation;  ///< The first; empty if it is safe.
  std::vector<Violation> excused;
};

/// Rehearses with one controller, and remembers the latest so as not to do it twice.
class Rehearser {
 public:
  /// Keeps the reference.
  Rehearser(const World& world, Method controller)
      : world_(world), controller_(std::move(controller)) {}

  /// The result lasts until the next call. `points` is not empty.
  const Rehearsal& operator()(const Trajectory& points);

 private:
  const World& world_;
  Method controller_;
  Rehearsal latest_;
};

}  // namespace overtake
