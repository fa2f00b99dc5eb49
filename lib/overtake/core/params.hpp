#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "overtake/core/range.hpp"

namespace overtake {

/// A switch is 0 or 1, and may be typed as true, false, on or off.
enum class ParamKind { kReal, kInteger, kSwitch };

/// The one declaration of a method's parameter. It feeds --set, --params, --list, validation and
/// the tuner.
struct ParamSpec {
  std::string name;
  std::string unit;  ///< SI; empty for a plain number.
  Range range;
  /// Empty if the method derives the default from the scene; `help` then says how.
  std::optional<double> default_value;
  std::string help;
  ParamKind kind = ParamKind::kReal;
  /// Where the tuner searches unless told otherwise. Empty for a parameter that it leaves alone.
  Range tuning;
};

using ParamSpecs = std::vector<ParamSpec>;

/// Parameter values by name, in the order in which they were first set.
class Params {
 public:
  using Entry = std::pair<std::string, double>;

  Params() = default;
  Params(std::initializer_list<Entry> entries) : entries_(entries) {}

  void set(std::string_view name, double value);
  /// Takes over every value of `other`.
  void merge(const Params& other);
  /// Sets `name` unless it is set, and returns its value. This is how a method records a default
  /// that it derived from the scene.
  double set_default(std::string_view name, double value);

  [[nodiscard]] std::optional<double> find(std::string_view name) const;
  /// The value, which must be set.
  [[nodiscard]] double operator[](std::string_view name) const;
  [[nodiscard]] int integer(std::string_view name) const;
  [[nodiscard]] bool is_on(std::string_view name) const { return (*this)[name] != 0; }

  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] auto begin() const { return entries_.begin(); }
  [[nodiscard]] auto end() const { return entries_.end(); }
  bool operator==(const Params&) const = default;

 private:
  std::vector<Entry> entries_;
};

/// Null if there is none of that name.
[[nodiscard]] const ParamSpec* find_spec(const ParamSpecs& specs, std::string_view name);

/// The checked value of `text`, which may carry a unit. Throws InputError.
[[nodiscard]] double parse_param(const ParamSpec& spec, std::string_view text);

/// `given` together with the declared defaults. Throws InputError for an unknown name or a value
/// that its declaration forbids.
[[nodiscard]] Params with_defaults(const ParamSpecs& specs, const Params& given);

}  // namespace overtake
