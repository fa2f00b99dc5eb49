#include "overtake/formats/byte_stream.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

constexpr std::size_t kChunk = std::size_t{1} << 16;

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  ~Descriptor() {
    if (number_ != STDIN_FILENO) ::close(number_);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  std::size_t read(char* out, std::size_t capacity) const {
    while (true) {
      const ssize_t count = ::read(number_, out, capacity);
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR) throw InputError("cannot be read", std::strerror(errno));
    }
  }

 private:
  int number_;
};

void append_utf8(std::string& text, char32_t code) {
  const int more = code < 0x80 ? 0 : (code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3));
  const char32_t lead = more == 0 ? 0 : (0xFF80 >> more) & 0xFF;
  text.push_back(static_cast<char>(lead | code >> (6 * more)));
  for (int i = more - 1; i >= 0; --i) {
    text.push_back(static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F)));
  }
}

/// A source of UTF-8, over a stream of UTF-16.
struct Utf16Decoder {
  std::shared_ptr<ByteStream> raw;
  bool big_endian = false;
  std::string pending;

  char32_t peek_unit() {
    const std::string_view bytes = raw->peek(2);
    if (bytes.size() < 2) return 0xFFFD;
    const auto byte = [&](int i) { return char32_t{static_cast<unsigned char>(bytes[i])}; };
    return big_endian ? byte(0) << 8 | byte(1) : byte(1) << 8 | byte(0);
  }

  char32_t next_code() {
    const char32_t first = peek_unit();
    raw->skip(2);
    if (first < 0xD800 || first > 0xDFFF) return first;
    const char32_t second = peek_unit();
    if (first > 0xDBFF || second < 0xDC00 || second > 0xDFFF) return 0xFFFD;
    raw->skip(2);
    return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
  }

  std::size_t operator()(char* out, std::size_t capacity) {
    if (pending.empty()) {
      const std::uint64_t at_hand = raw->offset() + raw->available().size();
      while (raw->offset() < at_hand) append_utf8(pending, next_code());
    }
    const std::size_t count = pending.copy(out, capacity);
    pending.erase(0, count);
    return count;
  }
};

}  // namespace

ByteStream::ByteStream(Source source, std::string name, std::optional<std::uint64_t> size)
    : source_(std::move(source)), name_(std::move(name)), size_(size) {}

ByteStream ByteStream::open(const std::string& path) {
  const std::string name = path == "-" ? "stdin" : printable(path);
  const int number = path == "-" ? STDIN_FILENO : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (number < 0) throw InputError(name, std::strerror(errno));
  auto file = std::make_shared<Descriptor>(number);
  struct stat status {};
  if (::fstat(number, &status) != 0) throw InputError(name, std::strerror(errno));
  if (S_ISDIR(status.st_mode)) throw InputError(name, "is a folder, not a file");
  std::optional<std::uint64_t> size;
  if (S_ISREG(status.st_mode) && status.st_size > 0) {
    size = status.st_size - std::min(status.st_size, ::lseek(number, 0, SEEK_CUR));
  }
  return {[file](char* out, std::size_t capacity) { return file->read(out, capacity); }, name,
          size};
}

ByteStream ByteStream::of_memory(std::string bytes, std::string name) {
  ByteStream stream({}, std::move(name), bytes.size());
  stream.end_ = bytes.size();
  stream.buffer_ = std::move(bytes);
  stream.ended_ = true;
  return stream;
}

std::optional<std::uint64_t> ByteStream::remaining() const {
  if (!size_) return std::nullopt;
  return *size_ - std::min(*size_, offset_);
}

bool ByteStream::fill() {
  if (ended_) return false;
  if (begin_ > 0) std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= begin_;
  begin_ = 0;
  if (buffer_.size() < end_ + kChunk) buffer_.resize(std::max(end_ + kChunk, end_ + end_ / 2));
  const std::size_t count = source_(buffer_.data() + end_, buffer_.size() - end_);
  end_ += count;
  ended_ = count == 0;
  return !ended_;
}

std::string_view ByteStream::available() {
  if (begin_ == end_) fill();
  return {buffer_.data() + begin_, end_ - begin_};
}

std::string_view ByteStream::peek(std::size_t count) {
  while (end_ - begin_ < count && fill()) {
  }
  return {buffer_.data() + begin_, std::min(count, end_ - begin_)};
}

std::uint64_t ByteStream::skip(std::uint64_t count) {
  std::uint64_t done = 0;
  while (done < count && !at_end()) {
    const std::uint64_t step = std::min<std::uint64_t>(count - done, end_ - begin_);
    begin_ += step;
    done += step;
  }
  offset_ += done;
  return done;
}

std::size_t ByteStream::read(char* out, std::size_t count) {
  std::size_t done = 0;
  while (done < count) {
    if (begin_ == end_ && !ended_ && count - done >= kChunk) {
      const std::size_t step = source_(out + done, count - done);
      ended_ = step == 0;
      offset_ += step;
      done += step;
    } else if (at_end()) {
      break;
    } else {
      done += skip(available().copy(out + done, count - done));
    }
  }
  return done;
}

bool ByteStream::read_line(std::string& line, std::size_t limit) {
  line.clear();
  if (at_end()) return false;
  for (bool whole = false; !whole && !at_end();) {
    const std::string_view bytes = available();
    const std::size_t length = std::min(bytes.find('\n'), bytes.size());
    if (line.size() + length > limit) {
      throw InputError(fmt::format("a line is longer than the limit of {} bytes", limit));
    }
    whole = length < bytes.size();
    line.append(bytes.substr(0, length));
    skip(length + (whole ? 1 : 0));
  }
  if (line.ends_with('\r')) line.pop_back();
  return true;
}

std::string ByteStream::read_all(std::size_t limit) {
  std::string bytes;
  while (!at_end()) {
    if (bytes.size() + remaining().value_or(available().size()) > limit) {
      throw InputError(fmt::format("is larger than the limit of {} bytes", limit));
    }
    bytes.append(available());
    skip(available().size());
  }
  return bytes;
}

void ByteStream::decode_text() {
  const std::string_view start = peek(2);
  if (start.size() < 2) return;
  const bool marked = start == "\xFF\xFE" || start == "\xFE\xFF";
  const bool big_endian = start == "\xFE\xFF" || start[0] == '\0';
  if (marked || (start[0] == '\0') != (start[1] == '\0')) {
    skip(marked ? 2 : 0);
    std::string name = name_;
    Utf16Decoder decoder{std::make_shared<ByteStream>(std::move(*this)), big_endian};
    *this = ByteStream(std::move(decoder), std::move(name));
  } else if (start == "\xEF\xBB" && peek(3) == "\xEF\xBB\xBF") {
    skip(3);
  }
}

}  // namespace overtake
