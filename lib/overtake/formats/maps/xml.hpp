#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/core/range.hpp"
#include "overtake/formats/byte_stream.hpp"

namespace overtake {

inline constexpr std::size_t kMaxXmlBytes = std::size_t{256} << 20;
inline constexpr std::size_t kMaxXmlItems = 30'000'000;  ///< Tags and attributes.

/// An element of a document, which must outlive it. Accessors throw an InputError with the line.
class XmlNode {
 public:
  [[nodiscard]] std::string_view name() const;
  [[nodiscard]] std::string_view text() const;
  /// Empty if it is missing.
  [[nodiscard]] std::string_view attribute(const char* name) const;
  /// All its elements, or those of one name.
  [[nodiscard]] std::vector<XmlNode> children(std::string_view name = {}) const;
  [[nodiscard]] std::optional<XmlNode> find(const char* name) const;
  [[nodiscard]] XmlNode at(const char* name) const;

  [[nodiscard]] double number(const Range& range) const { return number(text(), name(), range); }
  /// `text` is some part of this element, called `what`.
  [[nodiscard]] double number(std::string_view text, std::string_view what,
                              const Range& range) const;
  [[noreturn]] void fail(std::string_view problem) const;

 private:
  friend class XmlDocument;
  XmlNode(void* element, const std::string* source) : element_(element), source_(source) {}

  void* element_;
  const std::string* source_;
};

/// Nothing outside the bytes is ever read, and a document that declares entities is refused.
/// Nesting costs no stack, so it has no limit of its own.
class XmlDocument {
 public:
  /// Throws InputError.
  explicit XmlDocument(ByteStream& bytes);

  [[nodiscard]] XmlNode root() const;

 private:
  struct Parsed;
  std::shared_ptr<Parsed> parsed_;
};

}  // namespace overtake
