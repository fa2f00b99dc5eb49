#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/core/range.hpp"

namespace overtake {

inline constexpr std::size_t kMaxJsonBytes = std::size_t{64} << 20;
inline constexpr std::size_t kMaxJsonValues = 3'000'000;
inline constexpr std::size_t kMaxJsonDepth = 64;

/// A parsed JSON value. Members keep their order.
struct Json {
  enum class Type { kNull, kBool, kNumber, kString, kArray, kObject };

  Type type = Type::kNull;
  double number = 0;  ///< 0 or 1 for a bool.
  std::string text;   ///< A string, or the spelling of a number below the top-level key "meta".
  std::string key;    ///< If it is a member of an object.
  std::vector<Json> items;
};

/// Throws an InputError with the place, counting lines from `first_line`. Outside "meta", a key
/// that is given twice is an error.
[[nodiscard]] Json parse_json(std::string_view text, std::size_t first_line = 1);

/// Checked access to a value within a document, which must outlive the view. Each accessor throws
/// an InputError that names the place (`obstacles[2].width`), the value and the rule.
class JsonView {
 public:
  explicit JsonView(const Json& root) : root_(&root), node_(&root) {}
  explicit JsonView(Json&&) = delete;

  [[nodiscard]] const Json& node() const { return *node_; }
  [[nodiscard]] bool is(Json::Type type) const { return node_->type == type; }

  [[nodiscard]] double number(const Range& range = {-1e300, 1e300},
                              std::string_view unit = {}) const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] const std::string& text() const;
  /// The index of the string among `names`.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& names) const;
  [[nodiscard]] std::vector<JsonView> items(std::size_t limit = kMaxJsonValues) const;
  [[nodiscard]] std::vector<JsonView> members() const;

  /// A member of this object. One that is null counts as absent.
  [[nodiscard]] std::optional<JsonView> find(std::string_view key) const;
  [[nodiscard]] JsonView at(std::string_view key) const;
  /// Refuses any other key, and suggests the nearest.
  void allow_keys(const std::vector<std::string_view>& keys) const;

  [[noreturn]] void fail(std::string_view problem) const;

 private:
  JsonView(const Json* root, const Json* node) : root_(root), node_(node) {}
  void expect(Json::Type type) const;
  [[nodiscard]] std::vector<JsonView> children() const;

  const Json* root_;
  const Json* node_;
};

}  // namespace overtake
