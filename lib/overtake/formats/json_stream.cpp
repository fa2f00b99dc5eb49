#include "overtake/formats/json_stream.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

bool is_space(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

/// Finds where an object ends, one byte at a time, without parsing it.
class Brackets {
 public:
  [[nodiscard]] bool closed() const { return depth_ == 0; }
  /// Whether an object that opened now would be out of place.
  [[nodiscard]] bool expects_no_value() const {
    return in_string_ || (last_ != '[' && last_ != ',' && last_ != ':');
  }

  void feed(char c) {
    if (in_string_) {
      in_string_ = escaped_ || c != '"';
      escaped_ = !escaped_ && c == '\\';
    } else if (!is_space(c)) {
      last_ = c;
      in_string_ = c == '"';
      if (c == '{' || c == '[') ++depth_;
      if (c == '}' || c == ']') --depth_;
    }
  }

 private:
  std::ptrdiff_t depth_ = 0;
  char last_ = 0;
  bool in_string_ = false;
  bool escaped_ = false;
};

}  // namespace

JsonStream::JsonStream(ByteStream& bytes) : bytes_(bytes) { bytes_.decode_text(); }

std::string JsonStream::place() const {
  return object_line_ == 1 ? bytes_.name() : fmt::format("{}:{}", bytes_.name(), object_line_);
}

void JsonStream::skip_space() {
  while (!bytes_.at_end()) {
    const char c = bytes_.available().front();
    // Files that were joined keep their byte-order marks.
    const bool mark = c == '\xEF' && bytes_.peek(3) == "\xEF\xBB\xBF";
    if (!mark && !is_space(c)) return;
    line_ += c == '\n' ? 1 : 0;
    bytes_.skip(mark ? 3 : 1);
  }
}

void JsonStream::skip_to_next_object() {
  while (!bytes_.at_end()) {
    const std::size_t end = bytes_.available().find('\n');
    bytes_.skip(end == std::string_view::npos ? bytes_.available().size() : end + 1);
    if (end == std::string_view::npos) continue;
    ++line_;
    if (bytes_.peek(1) == "{") return;
  }
}

void JsonStream::refuse_other_content() {
  const std::string_view start = bytes_.available().substr(0, 256);
  const auto refuse_file = [&](const char* problem) {
    abandoned_ = true;
    throw InputError(problem);
  };
  if (start.starts_with("# .PCD") || start.starts_with("VERSION") || start.starts_with("FIELDS")) {
    refuse_file("this is a PCD point cloud, not JSON; detect-obstacle makes a scene of it");
  }
  if (object_line_ == 1 && start.starts_with('<')) {
    refuse_file("this is XML, not JSON; make-scene imports CommonRoad and Lanelet2 files");
  }
  if (object_line_ == 1 && start.starts_with('[')) {
    refuse_file("this is a JSON array; give the objects one after another, as jq -c '.[]' does");
  }
  if (start.find('\0') != std::string_view::npos) refuse_file("this is binary data, not JSON");
  lost_ = true;
  throw InputError(fmt::format("expected a JSON object, but found {}",
                               in_quotes(start.substr(0, std::min(start.find('\n'), 30UL)))));
}

std::string JsonStream::take_object() {
  std::string text;
  Brackets brackets;
  bool line_start = false;
  for (bool ended = false; !ended && !bytes_.at_end();) {
    const std::string_view bytes = bytes_.available();
    std::size_t count = 0;
    while (count < bytes.size() && !ended) {
      const char c = bytes[count];
      ended = line_start && c == '{' && brackets.expects_no_value();
      if (ended) break;
      brackets.feed(c);
      line_start = c == '\n';
      line_ += line_start ? 1 : 0;
      ended = brackets.closed();
      ++count;
    }
    text.append(bytes.substr(0, count));
    bytes_.skip(count);
    if (text.size() > kMaxJsonBytes) {
      lost_ = true;
      throw InputError(fmt::format("the document is over {} MB, the limit", kMaxJsonBytes >> 20));
    }
  }
  if (brackets.closed()) return text;
  text.resize(text.find_last_not_of(" \t\r\n") + 1);
  const std::size_t first_end = text.find('\n');
  if (text.find("\n{") == first_end && text.rfind('\n') == first_end && first_end < text.size()) {
    swallowed_ = text.substr(first_end + 1);
    text.resize(first_end);
  }
  return text;
}

std::optional<Json> JsonStream::next() {
  if (!swallowed_.empty()) return parse_json(std::exchange(swallowed_, {}), ++object_line_);
  if (abandoned_) return std::nullopt;
  // If reading itself fails, there is no going on.
  abandoned_ = true;
  if (std::exchange(lost_, false)) skip_to_next_object();
  skip_space();
  if (bytes_.at_end()) return std::nullopt;
  abandoned_ = false;
  object_line_ = line_;
  if (bytes_.available().front() != '{') refuse_other_content();
  return parse_json(take_object(), object_line_);
}

Json read_json(ByteStream& bytes) {
  JsonStream stream(bytes);
  std::optional<Json> json = stream.next();
  if (!json) throw InputError("the file is empty");
  if (stream.next()) throw InputError("the file holds several JSON objects; one is needed");
  return std::move(*json);
}

}  // namespace overtake
