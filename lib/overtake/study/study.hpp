#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/core/settings.hpp"
#include "overtake/scene/scene.hpp"

namespace overtake {

inline constexpr std::size_t kMaxContestants = 10'000;

/// A program that reads a scene and answers with a plan.
struct ExternalPlanner {
  std::string name;
  std::string command;  ///< For sh.
};

struct VehicleChoice {
  std::string source;  ///< A preset's name or a file's path.
  Vehicle vehicle;
};

/// Values to try for a parameter, as typed: "2,3,4.5" or "from:to:step".
struct Sweep {
  std::string name;
  std::string values;
};

/// What is to be crossed with what.
struct Lineup {
  std::vector<std::string> planners;  ///< Built-in or external; all if empty.
  std::vector<ExternalPlanner> externals;
  std::vector<std::string> controllers;  ///< Each planner's own if empty.
  std::vector<std::string> models;       ///< The default if empty.
  std::vector<VehicleChoice> vehicles;   ///< Each scene's own if empty.
  std::vector<Setting> settings;
  std::vector<Sweep> sweeps;
  bool closed_loop = false;
};

/// One way to drive a scene.
struct Contestant {
  std::string label;  ///< The planner, and whatever else varies in the study.
  Method planner;
  Method controller;
  Method model;
  Method loop;                     ///< With no name, it plans once and tracks that plan.
  bool controller_chosen = false;  ///< By the user, and not by the planner.
  std::string external;            ///< The planner's command, if it is not built in.
  std::optional<VehicleChoice> vehicle;
  Params swept;
};

/// Every method whose parameters a study can set.
[[nodiscard]] MethodInfos known_methods();

/// Every combination. A sweep multiplies only those that have its parameter.
/// Throws InputError for an unknown name, a bad value, or more than kMaxContestants.
[[nodiscard]] std::vector<Contestant> contestants_of(const Lineup& lineup);

/// The cases of a study are numbered from 1: by scene, then by seed, then by contestant.
struct Study {
  std::vector<Contestant> contestants;
  std::uint64_t first_seed = 0;
  std::uint64_t seeds = 1;
  bool true_perception = false;  ///< A closed loop sees poses and speeds, and not scans.
  bool unchecked = false;
  bool timing = false;
};

/// One of `count` equal parts of a study, from 1.
struct Shard {
  std::uint64_t number = 1;
  std::uint64_t count = 1;

  /// Cases are dealt out so that no shard gets all those of a slow planner.
  [[nodiscard]] bool holds(std::uint64_t case_number) const;
};

/// From "K/N". Throws InputError.
[[nodiscard]] Shard parse_shard(std::string_view text);

/// A 64-bit FNV-1a hash of a sequence of texts, the same on every machine.
class Fingerprint {
 public:
  Fingerprint& add(std::string_view text);
  [[nodiscard]] std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0xCBF2'9CE4'8422'2325;
};

}  // namespace overtake
