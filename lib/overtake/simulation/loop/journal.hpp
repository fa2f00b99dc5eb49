#pragma once

#include <optional>
#include <string>
#include <vector>

#include "overtake/scene/road.hpp"
#include "overtake/scene/run.hpp"

namespace overtake::loop {

/// The run's events. Only changes are recorded.
class Journal {
 public:
  void enter(double t, const std::string& state, const std::string& reason);
  /// Empty for off.
  void indicate(double t, std::optional<Side> side, const std::string& reason);
  /// Left out if the same was recorded within the last two seconds.
  void note(double t, const std::string& kind, const std::string& value, const std::string& reason);

  [[nodiscard]] const std::string& state() const { return state_; }
  [[nodiscard]] std::optional<Side> indicator() const { return indicator_; }
  [[nodiscard]] const std::vector<Event>& events() const { return events_; }

 private:
  std::string state_;
  std::optional<Side> indicator_;
  std::vector<Event> events_;
};

}  // namespace overtake::loop
