#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace overtake {

/// Buffered bytes from a file, a pipe or memory. It never waits for more than it was asked for, so
/// a result can go out while the writer is still at work. A failed read throws InputError.
class ByteStream {
 public:
  /// Writes up to `capacity` bytes and returns how many; 0 only at the end.
  using Source = std::function<std::size_t(char* out, std::size_t capacity)>;

  ByteStream(Source source, std::string name, std::optional<std::uint64_t> size = {});
  /// "-" is the standard input. Throws InputError, which names the path.
  [[nodiscard]] static ByteStream open(const std::string& path);
  [[nodiscard]] static ByteStream of_memory(std::string bytes, std::string name = "memory");

  /// The path, or "stdin".
  [[nodiscard]] const std::string& name() const { return name_; }
  /// How many bytes have been consumed.
  [[nodiscard]] std::uint64_t offset() const { return offset_; }
  /// How many bytes are left; unknown for a pipe.
  [[nodiscard]] std::optional<std::uint64_t> remaining() const;
  [[nodiscard]] bool at_end() { return available().empty(); }

  /// The bytes that are at hand, without consuming them: at least one, unless at the end.
  /// Like that of `peek`, the view lasts until the next call that reads.
  [[nodiscard]] std::string_view available();
  /// The next `count` bytes, without consuming them; fewer only at the end.
  [[nodiscard]] std::string_view peek(std::size_t count);
  /// Both return how many bytes they consumed: fewer than `count` only at the end.
  std::uint64_t skip(std::uint64_t count);
  std::size_t read(char* out, std::size_t count);
  /// The next line without its LF or CRLF; false at the end. Throws past `limit` bytes.
  bool read_line(std::string& line, std::size_t limit = std::size_t{1} << 20);
  /// All that is left. Throws past `limit` bytes.
  [[nodiscard]] std::string read_all(std::size_t limit);

  /// Treats the rest as text, and gives it as UTF-8: drops a byte-order mark and decodes UTF-16.
  void decode_text();

 private:
  bool fill();

  Source source_;
  std::string name_;
  std::optional<std::uint64_t> size_;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::uint64_t offset_ = 0;
  bool ended_ = false;
};

}  // namespace overtake
