#include "overtake/formats/ply.hpp"

#include <algorithm>
#include <array>

#include "overtake/core/error.hpp"
#include "overtake/core/named.hpp"
#include "overtake/formats/number_table.hpp"
#include "overtake/formats/point_records.hpp"

namespace overtake {
namespace {

struct Element {
  std::string name;
  std::size_t count = 0;
  RecordLayout layout;
  bool has_list = false;
};

struct Header {
  std::string format;
  std::vector<Element> elements;
};

Scalar scalar_named(std::string_view name) {
  using enum Scalar;
  struct Named {
    std::string_view name;
    Scalar type;
  };
  static constexpr std::array<Named, 18> kTypes{{{"char", kInt8},
                                                 {"int8", kInt8},
                                                 {"uchar", kUint8},
                                                 {"uint8", kUint8},
                                                 {"short", kInt16},
                                                 {"int16", kInt16},
                                                 {"ushort", kUint16},
                                                 {"uint16", kUint16},
                                                 {"int", kInt32},
                                                 {"int32", kInt32},
                                                 {"uint", kUint32},
                                                 {"uint32", kUint32},
                                                 {"int64", kInt64},
                                                 {"uint64", kUint64},
                                                 {"float", kFloat32},
                                                 {"float32", kFloat32},
                                                 {"double", kFloat64},
                                                 {"float64", kFloat64}}};
  return find_named(kTypes, name, "property type").type;
}

Header read_header(ByteStream& stream) {
  Header header;
  std::string line;
  std::vector<std::string_view> words;
  while (stream.read_line(line)) {
    split_words(line, words);
    if (words.empty() || words[0] == "ply" || words[0] == "comment" || words[0] == "obj_info") {
      continue;
    }
    if (words[0] == "end_header") return header;
    const bool is_property = words[0] == "property" && !header.elements.empty();
    if (words[0] == "format" && words.size() > 1) {
      header.format = words[1];
    } else if (words[0] == "element" && words.size() == 3) {
      header.elements.push_back({std::string(words[1]), parse_count(words[2], "element")});
    } else if (is_property && words.size() == 5 && words[1] == "list") {
      header.elements.back().has_list = true;
    } else if (is_property && words.size() == 3) {
      header.elements.back().layout.add(words[2], scalar_named(words[1]));
    } else {
      throw InputError(in_quotes(line) + " is not a line of a PLY header");
    }
  }
  throw InputError("cut short: the header ends before end_header");
}

void skip_lines(ByteStream& stream, std::size_t count) {
  std::string line;
  while (count > 0 && stream.read_line(line)) --count;
}

}  // namespace

PointCloud read_ply(ByteStream& stream) {
  Header header = read_header(stream);
  const std::vector<std::string> formats{"ascii", "binary_little_endian", "binary_big_endian"};
  if (std::ranges::find(formats, header.format) == formats.end()) {
    throw InputError(unknown_name("PLY format", header.format, formats));
  }
  const bool is_text = header.format == "ascii";
  for (Element& element : header.elements) {
    const bool is_vertex = element.name == "vertex";
    if (element.has_list && (is_vertex || (!is_text && element.count > 0))) {
      throw InputError("the element " + in_quotes(element.name) +
                       " has a list; lists are supported only after the vertices");
    }
    element.layout.big_endian = header.format == "binary_big_endian";
    if (is_vertex) {
      return is_text ? read_text_records(stream, element.layout, element.count)
                     : read_binary_records(stream, element.layout, element.count);
    }
    if (is_text) {
      skip_lines(stream, element.count);
    } else {
      stream.skip(element.count * element.layout.size);
    }
  }
  throw InputError("the header has no element \"vertex\"");
}

}  // namespace overtake
