#include "overtake/formats/maps/xml.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake {
namespace {

pugi::xml_node node_of(void* element) {
  return pugi::xml_node(static_cast<pugi::xml_node_struct*>(element));
}

std::string line_at(std::string_view source, std::ptrdiff_t offset) {
  return fmt::format("line {}", 1 + std::ranges::count(source.substr(0, offset), '\n'));
}

}  // namespace

std::string_view XmlNode::name() const { return node_of(element_).name(); }

std::string_view XmlNode::text() const { return trim(node_of(element_).child_value()); }

std::string_view XmlNode::attribute(const char* name) const {
  return trim(node_of(element_).attribute(name).value());
}

std::vector<XmlNode> XmlNode::children(std::string_view name) const {
  std::vector<XmlNode> found;
  for (const pugi::xml_node child : node_of(element_)) {
    if (child.type() == pugi::node_element && (name.empty() || name == child.name())) {
      found.push_back({child.internal_object(), source_});
    }
  }
  return found;
}

std::optional<XmlNode> XmlNode::find(const char* name) const {
  const pugi::xml_node child = node_of(element_).child(name);
  if (child.empty()) return std::nullopt;
  return XmlNode(child.internal_object(), source_);
}

XmlNode XmlNode::at(const char* name) const {
  if (const std::optional<XmlNode> child = find(name)) return *child;
  fail(fmt::format("<{}> has no <{}>", printable(this->name()), name));
}

double XmlNode::number(std::string_view text, std::string_view what, const Range& range) const {
  const std::optional<double> value = parse_number(text);
  if (value && range.contains(*value)) return *value;
  fail(fmt::format("{} is {}; it must be a number from {}", printable(what), in_quotes(text),
                   describe(range, "")));
}

void XmlNode::fail(std::string_view problem) const {
  throw InputError(line_at(*source_, node_of(element_).offset_debug()), problem);
}

struct XmlDocument::Parsed {
  std::string source;
  pugi::xml_document document;
};

XmlDocument::XmlDocument(ByteStream& bytes) : parsed_(std::make_shared<Parsed>()) {
  bytes.decode_text();
  const std::string& source = parsed_->source = bytes.read_all(kMaxXmlBytes);
  const std::size_t items =
      std::ranges::count_if(source, [](char c) { return c == '<' || c == '='; });
  if (items > kMaxXmlItems) {
    throw InputError(fmt::format("it has over {} tags and attributes, the limit", kMaxXmlItems));
  }
  const pugi::xml_parse_result result = parsed_->document.load_buffer(
      source.data(), source.size(),
      pugi::parse_default | pugi::parse_doctype | pugi::parse_embed_pcdata);
  if (result.status != pugi::status_ok) {
    const bool at_end = result.offset + 1 >= std::ssize(trim(source));
    throw InputError(
        line_at(source, result.offset),
        at_end ? "the XML is cut off" : "bad XML: " + lower_case(result.description()));
  }
  for (const pugi::xml_node node : parsed_->document) {
    if (node.type() != pugi::node_doctype) continue;
    if (std::string_view(node.value()).find("<!ENTITY") == std::string_view::npos) continue;
    throw InputError(
        "it declares XML entities, which are never expanded; write out what they hold");
  }
}

XmlNode XmlDocument::root() const {
  return {parsed_->document.document_element().internal_object(), &parsed_->source};
}

}  // namespace overtake
