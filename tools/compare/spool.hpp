#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "compare/descriptor.hpp"

namespace overtake::cli {

/// Texts that wait in a temporary file, so that memory does not grow with them.
class Spool {
 public:
  /// Returns where it lies.
  std::uint64_t add(std::string_view text);
  [[nodiscard]] std::string at(std::uint64_t offset) const;
  /// In the order in which they were added.
  void for_each(const std::function<void(const std::string&)>& visit) const;

  [[nodiscard]] std::uint64_t count() const { return count_; }

 private:
  void read(std::uint64_t offset, char* out, std::size_t size) const;

  Descriptor file_ = Descriptor::temporary();
  std::uint64_t end_ = 0;
  std::uint64_t count_ = 0;
};

}  // namespace overtake::cli
