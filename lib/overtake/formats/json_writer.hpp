#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/formats/json.hpp"

namespace overtake {

enum class JsonStyle { kOneLine, kPretty };

/// Writes one JSON value. Numbers take the shortest form that reads back exactly.
///
///     json.object().key("x").number(1).key("tags").array().text("a").end().end();
class JsonWriter {
 public:
  explicit JsonWriter(JsonStyle style = JsonStyle::kOneLine) : style_(style) {}

  JsonWriter& object() { return open('{', true); }
  JsonWriter& array() { return open('[', true); }
  /// These two stay on one line in the pretty style too.
  JsonWriter& row_object() { return open('{', false); }
  JsonWriter& row_array() { return open('[', false); }
  JsonWriter& end();

  JsonWriter& key(std::string_view name);
  /// null if empty or not finite.
  JsonWriter& number(std::optional<double> value);
  /// Invalid UTF-8 is replaced.
  JsonWriter& text(std::string_view value);
  JsonWriter& flag(bool value) { return literal(value ? "true" : "false"); }
  JsonWriter& value(const Json& value);
  /// `json` is a valid value already.
  JsonWriter& literal(std::string_view json);

  /// What was written, with no line end.
  [[nodiscard]] std::string take() { return std::move(out_); }

 private:
  struct Level {
    char closer = 0;
    bool breaks = false;
    bool empty = true;
  };

  JsonWriter& open(char opener, bool breaks);
  void separate();
  void break_line();

  JsonStyle style_;
  std::string out_;
  std::vector<Level> levels_;
  bool after_key_ = false;
};

}  // namespace overtake
