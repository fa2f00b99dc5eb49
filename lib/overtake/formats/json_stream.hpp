#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "overtake/formats/byte_stream.hpp"
#include "overtake/formats/json.hpp"

namespace overtake {

/// JSON objects that follow each other, on one line each or spread over many.
class JsonStream {
 public:
  /// Keeps the reference. The text may be UTF-8 or UTF-16.
  explicit JsonStream(ByteStream& bytes);

  /// The next object, as soon as its last byte has come; nothing at the end. It throws InputError
  /// for a bad one, and can then be called again: it goes on at the next line that opens an object.
  [[nodiscard]] std::optional<Json> next();

  /// Where the latest object began, for a message: the file, and the line unless it was the first.
  [[nodiscard]] std::string place() const;

 private:
  void skip_space();
  void skip_to_next_object();
  [[noreturn]] void refuse_other_content();
  [[nodiscard]] std::string take_object();

  ByteStream& bytes_;
  std::size_t line_ = 1;
  std::size_t object_line_ = 1;
  std::string swallowed_;  ///< A whole line that a cut-off line before it seemed to contain.
  bool lost_ = false;
  bool abandoned_ = false;
};

/// The one object that a file holds. Throws InputError, which does not name the file.
[[nodiscard]] Json read_json(ByteStream& bytes);

}  // namespace overtake
