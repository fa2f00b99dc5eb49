#include "compare/spool.hpp"

#include <unistd.h>

namespace overtake::cli {

std::uint64_t Spool::add(std::string_view text) {
  const std::uint64_t size = text.size();
  file_.write(std::string(reinterpret_cast<const char*>(&size), sizeof size).append(text));
  ++count_;
  return std::exchange(end_, end_ + sizeof size + size);
}

void Spool::read(std::uint64_t offset, char* out, std::size_t size) const {
  if (::pread(file_.number(), out, size, static_cast<off_t>(offset)) != static_cast<ssize_t>(size))
    file_.fail();
}

std::string Spool::at(std::uint64_t offset) const {
  std::uint64_t size = 0;
  read(offset, reinterpret_cast<char*>(&size), sizeof size);
  std::string text(size, '\0');
  read(offset + sizeof size, text.data(), size);
  return text;
}

void Spool::for_each(const std::function<void(const std::string&)>& visit) const {
  for (std::uint64_t offset = 0; offset < end_;) {
    const std::string text = at(offset);
    offset += sizeof offset + text.size();
    visit(text);
  }
}

}  // namespace overtake::cli
