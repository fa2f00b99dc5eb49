#include "overtake/formats/bag/storage.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "overtake/core/error.hpp"
#include "overtake/core/temporary.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/bag/bag_file.hpp"

namespace overtake::bag {
namespace {

constexpr std::size_t kMaxInMemory = std::size_t{16} << 20;

void require_all(std::uint64_t found, std::uint64_t count) {
  if (found == count) return;
  throw InputError(fmt::format("a record ends after {} of its {} bytes", found, count));
}

}  // namespace

struct Storage::Bytes {
  std::string memory;
  std::string path;
  int descriptor = -1;
  bool temporary = false;

  Bytes() = default;
  Bytes(const Bytes&) = delete;
  Bytes& operator=(const Bytes&) = delete;
  ~Bytes() {
    hide();
    if (descriptor >= 0) ::close(descriptor);
  }

  void hide() {
    if (temporary) ::unlink(path.c_str());
    temporary = false;
  }

  void move_to_temporary_file() {
    if (descriptor < 0) {
      path = temporary_folder() + "/overtake-XXXXXX";
      descriptor = ::mkostemp(path.data(), O_CLOEXEC);
      temporary = descriptor >= 0;
    }
    for (std::string_view rest = memory; !rest.empty();) {
      const ssize_t count = temporary ? ::write(descriptor, rest.data(), rest.size()) : -1;
      if (count < 0) {
        throw InputError("no temporary copy can be made in $TMPDIR", std::strerror(errno));
      }
      rest.remove_prefix(count);
    }
    memory.clear();
  }

  std::size_t read(std::uint64_t offset, char* out, std::size_t capacity) const {
    if (descriptor < 0) return memory.copy(out, capacity, offset);
    const ssize_t count = ::pread(descriptor, out, capacity, static_cast<off_t>(offset));
    if (count < 0) throw InputError("cannot be read", std::strerror(errno));
    return count;
  }
};

Storage::Storage(std::string name) : name_(std::move(name)), bytes_(std::make_shared<Bytes>()) {}

Storage Storage::open(const std::string& path) {
  struct stat status {};
  if (path == "-" || ::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) {
    ByteStream stream = ByteStream::open(path);
    return at_place(stream.name(), [&] { return copy_of(stream); });
  }
  Storage storage(printable(path));
  storage.size_ = status.st_size;
  storage.bytes_->path = path;
  storage.bytes_->descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (storage.bytes_->descriptor < 0) throw InputError(storage.name_, std::strerror(errno));
  return storage;
}

Storage Storage::copy_of(ByteStream& stream, std::uint64_t limit) {
  Storage storage(stream.name());
  Bytes& bytes = *storage.bytes_;
  while (storage.size_ < limit && !stream.at_end()) {
    const std::string_view piece = stream.available().substr(0, limit - storage.size_);
    bytes.memory.append(piece);
    storage.size_ += stream.skip(piece.size());
    if (storage.size_ > kMaxInMemory) bytes.move_to_temporary_file();
  }
  return storage;
}

const std::string& Storage::path() const { return bytes_->path; }

std::string_view Storage::memory() const { return bytes_->memory; }

void Storage::hide() const { bytes_->hide(); }

ByteStream Storage::stream(std::uint64_t begin, std::uint64_t end) const {
  end = std::min(end, size_);
  begin = std::min(begin, end);
  const auto source = [bytes = bytes_, at = begin, end](char* out, std::size_t capacity) mutable {
    const std::size_t count = bytes->read(at, out, std::min<std::uint64_t>(capacity, end - at));
    at += count;
    return count;
  };
  return {source, name_, end - begin};
}

std::string_view take(ByteStream& stream, std::uint64_t count) {
  if (count > kMaxMessageBytes) {
    throw InputError(
        fmt::format("a record has {} bytes; the limit is {}", count, kMaxMessageBytes));
  }
  const std::string_view bytes = stream.peek(count);
  require_all(bytes.size(), count);
  stream.skip(count);
  return bytes;
}

void pass_over(ByteStream& stream, std::uint64_t count) { require_all(stream.skip(count), count); }

}  // namespace overtake::bag
