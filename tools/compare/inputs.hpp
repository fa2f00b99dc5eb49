#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "cli/session.hpp"
#include "compare/spool.hpp"
#include "overtake/study/case_result.hpp"
#include "overtake/study/study.hpp"

namespace overtake::cli {

/// The scenes of a study, checked and counted before it starts.
class SceneList {
 public:
  /// `source` is the command that prints this scene.
  void add(Scene scene, const std::string& source);
  void for_each(const std::function<void(const Scene&, const std::string& source)>& visit) const;

  [[nodiscard]] std::uint64_t count() const { return spool_.count(); }
  [[nodiscard]] const Fingerprint& fingerprint() const { return fingerprint_; }

 private:
  Spool spool_;
  Fingerprint fingerprint_;
};

/// Saved results of one study, which may come in any order and more than once.
class SavedResults {
 public:
  /// Throws InputError for a result of another study than the first.
  void add(const CaseResult& result);
  /// Each case once, in order.
  void for_each(const std::function<void(const CaseResult&)>& visit);

  [[nodiscard]] bool empty() const { return places_.empty(); }

 private:
  Spool spool_;
  std::string study_;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> places_;  ///< Case number and offset.
};

/// Only one of the two has any.
struct Inputs {
  SceneList scenes;
  SavedResults saved;
};

/// Reads the tool's input. A bad document is reported, and the others go on.
[[nodiscard]] Inputs read_inputs(Session& session);

/// Writes the scene that is the `number`th document of each input, counting bad ones too.
void pick_scene(Session& session, std::uint64_t number);

/// The results in a file. Throws InputError at the first that is bad, and if there are none.
void read_results(const std::string& path, const std::function<void(const CaseResult&)>& visit);

}  // namespace overtake::cli
