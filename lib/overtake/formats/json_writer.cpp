#include "overtake/formats/json_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "overtake/core/text.hpp"

namespace overtake {

void JsonWriter::break_line() { out_.append("\n").append(2 * levels_.size(), ' '); }

void JsonWriter::separate() {
  if (std::exchange(after_key_, false) || levels_.empty()) return;
  const bool first = std::exchange(levels_.back().empty, false);
  if (!first) out_ += ',';
  if (levels_.back().breaks) {
    break_line();
  } else if (!first && style_ == JsonStyle::kPretty) {
    out_ += ' ';
  }
}

JsonWriter& JsonWriter::open(char opener, bool breaks) {
  separate();
  out_ += opener;
  const bool may_break = style_ == JsonStyle::kPretty && (levels_.empty() || levels_.back().breaks);
  levels_.push_back({opener == '{' ? '}' : ']', breaks && may_break});
  return *this;
}

JsonWriter& JsonWriter::end() {
  const Level level = levels_.back();
  levels_.pop_back();
  if (level.breaks && !level.empty) break_line();
  out_ += level.closer;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  text(name);
  out_ += style_ == JsonStyle::kPretty ? ": " : ":";
  after_key_ = true;
  return *this;
}

JsonWriter& JsonWriter::literal(std::string_view json) {
  separate();
  out_ += json;
  return *this;
}

JsonWriter& JsonWriter::number(std::optional<double> value) {
  if (!value || !std::isfinite(*value)) return literal("null");
  separate();
  out_ += fmt::format("{}", *value + 0.0);  // Adding 0 turns -0 into 0.
  return *this;
}

JsonWriter& JsonWriter::text(std::string_view value) {
  literal("\"");
  const bool ascii = std::ranges::all_of(value, [](unsigned char c) { return c < 0x80; });
  const std::string repaired = ascii ? std::string() : valid_utf8(value);
  for (const char c : ascii ? value : repaired) {
    if (c == '"' || c == '\\') out_ += '\\';
    if (static_cast<unsigned char>(c) >= 0x20) {
      out_ += c;
    } else {
      out_ += c == '\n' ? "\\n" : fmt::format("\\u{:04x}", static_cast<int>(c));
    }
  }
  out_ += '"';
  return *this;
}

JsonWriter& JsonWriter::value(const Json& value) {
  using enum Json::Type;
  if (value.type == kNull) return literal("null");
  if (value.type == kBool) return flag(value.number != 0);
  if (value.type == kString) return text(value.text);
  if (value.type == kNumber) return value.text.empty() ? number(value.number) : literal(value.text);
  open(value.type == kObject ? '{' : '[', true);
  for (const Json& item : value.items) {
    if (value.type == kObject) key(item.key);
    this->value(item);
  }
  return end();
}

}  // namespace overtake
