#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "overtake/formats/byte_stream.hpp"

namespace overtake::bag {

/// Bytes that can be read from any offset, as an index needs. Copies share them.
class Storage {
 public:
  /// Reads a regular file in place, and copies anything else, such as a pipe. "-" is the standard
  /// input. Throws InputError, which names the path.
  [[nodiscard]] static Storage open(const std::string& path);
  /// Up to `limit` bytes of the stream: in memory if they are few, and else in a temporary file.
  [[nodiscard]] static Storage copy_of(ByteStream& stream, std::uint64_t limit = UINT64_MAX);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Empty if the bytes are in memory.
  [[nodiscard]] const std::string& path() const;
  /// Empty if the bytes are in a file.
  [[nodiscard]] std::string_view memory() const;
  /// From `begin` up to `end`, or as much of that as there is.
  [[nodiscard]] ByteStream stream(std::uint64_t begin = 0, std::uint64_t end = UINT64_MAX) const;
  /// Takes a temporary file's name away, so that nothing is left however the program ends.
  void hide() const;

 private:
  struct Bytes;
  explicit Storage(std::string name);

  std::string name_;
  std::uint64_t size_ = 0;
  std::shared_ptr<Bytes> bytes_;
};

/// The next `count` bytes, consumed. The view lasts until the stream is read again.
/// Throws InputError if the stream ends first.
std::string_view take(ByteStream& stream, std::uint64_t count);
void pass_over(ByteStream& stream, std::uint64_t count);

}  // namespace overtake::bag
