#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/json.hpp"

namespace overtake {
namespace {

/// Builds the tree from nlohmann's SAX events, within the limits.
class TreeBuilder {
 public:
  TreeBuilder(std::string_view text, std::size_t first_line)
      : text_(text), first_line_(first_line) {}

  Json take() { return std::move(root_); }

  bool null() { return add(Json::Type::kNull) != nullptr; }
  bool boolean(bool value) {
    add(Json::Type::kBool)->number = value ? 1 : 0;
    return true;
  }
  bool number_integer(std::int64_t value) { return whole_number(value); }
  bool number_unsigned(std::uint64_t value) { return whole_number(value); }
  bool number_float(double value, const std::string& spelling) {
    Json* node = add(Json::Type::kNumber);
    node->number = value;
    if (in_meta_) node->text = spelling;
    return true;
  }
  bool string(std::string& value) {
    add(Json::Type::kString)->text = value;
    return true;
  }
  static bool binary(nlohmann::json::binary_t& /*unused*/) { return false; }
  bool start_object(std::size_t /*unused*/) { return open(Json::Type::kObject); }
  bool start_array(std::size_t /*unused*/) { return open(Json::Type::kArray); }
  bool key(std::string& name) {
    if (open_.size() == 1) in_meta_ = name == "meta";
    key_ = name;
    return true;
  }
  bool end_array() {
    open_.pop_back();
    return true;
  }
  bool end_object() {
    if (!in_meta_ || open_.size() == 1) refuse_repeated_keys(*open_.back());
    return end_array();
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) {
    const std::string_view before = text_.substr(0, position > 0 ? position - 1 : 0);
    const std::size_t line_start = before.rfind('\n') + 1;
    const std::string place =
        fmt::format("{}line {}, column {}", path_so_far(),
                    first_line_ + std::ranges::count(before, '\n'), before.size() - line_start + 1);
    throw InputError(place, cause_of(error.what(), before.size()));
  }

 private:
  template <class Integer>
  bool whole_number(Integer value) {
    return number_float(static_cast<double>(value), in_meta_ ? std::to_string(value) : "");
  }

  Json* add(Json::Type type) {
    Json* node = open_.empty() ? &root_ : &open_.back()->items.emplace_back();
    node->type = type;
    node->key = std::exchange(key_, {});
    return node;
  }

  bool open(Json::Type type) {
    if (open_.size() == kMaxJsonDepth) {
      throw InputError(fmt::format("values are nested over {} deep, the limit", kMaxJsonDepth));
    }
    open_.push_back(add(type));
    // Rows of a list are alike, so the one before tells how much room this one needs.
    if (open_.size() > 1) {
      const std::vector<Json>& rows = open_[open_.size() - 2]->items;
      const std::size_t before = rows.size() > 1 ? rows[rows.size() - 2].items.size() : 0;
      open_.back()->items.reserve(std::min<std::size_t>(before, 16));
    }
    return true;
  }

  void refuse_repeated_keys(const Json& object) {
    keys_.clear();
    for (const Json& member : object.items) keys_.emplace_back(member.key);
    std::ranges::sort(keys_);
    if (const auto twice = std::ranges::adjacent_find(keys_); twice != keys_.end()) {
      throw InputError(
          fmt::format("{}the key {} is given twice", path_so_far(), in_quotes(*twice)));
    }
  }

  [[nodiscard]] std::string path_so_far() const {
    std::string path;
    for (std::size_t i = 1; i < open_.size(); ++i) {
      const Json& parent = *open_[i - 1];
      path += parent.type == Json::Type::kArray ? fmt::format("[{}]", parent.items.size() - 1)
                                                : "." + open_[i]->key;
    }
    if (!key_.empty()) path += "." + key_;
    return path.empty() ? path : printable(path.substr(path[0] == '.' ? 1 : 0, 200)) + ": ";
  }

  [[nodiscard]] std::string cause_of(std::string_view detail, std::size_t at) const {
    if (at >= text_.size()) return "the document is cut off";
    const std::string around = lower_case(text_.substr(at - std::min<std::size_t>(at, 1), 5));
    for (const char* word : {"nan", "inf"}) {
      if (around.find(word) <= 1)
        return "NaN and infinity are not allowed; a number must be finite";
    }
    if (detail.find("UTF-8") != std::string_view::npos)
      return "this is not UTF-8; save it as UTF-8";
    if (text_[at] == '/' || text_[at] == '#') return "JSON has no comments";
    if (text_[at] == '\'' || text_[at] == '\xE2') return "JSON needs straight double quotes";
    const std::size_t dash = detail.find(" - ");
    detail.remove_prefix(dash != std::string_view::npos ? dash + 3 : detail.find("] ") + 2);
    return fmt::format("not valid JSON near {}: {}", in_quotes(text_.substr(at, 12)),
                       printable(detail.substr(0, std::min(detail.find("; last read"), 120UL))));
  }

  std::string_view text_;
  std::size_t first_line_;
  Json root_;
  std::vector<Json*> open_;
  std::vector<std::string_view> keys_;
  std::string key_;

  bool in_meta_ = false;
};

/// Counts without building anything, so that a document past the limit costs no memory.
void require_few_values(std::string_view text) {
  if (text.size() < kMaxJsonValues) return;
  std::size_t values = 1;
  char last = ' ';
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (static_cast<unsigned char>(c) <= ' ') continue;
    if (c == ',' || (last == '[' && c != ']') || (last == '{' && c != '}')) ++values;
    last = c;
    if (c != '"') continue;
    for (++i; i < text.size() && text[i] != '"';) i += text[i] == '\\' ? 2 : 1;
  }
  if (values > kMaxJsonValues) {
    throw InputError(fmt::format("the document has over {} values, the limit", kMaxJsonValues));
  }
}

}  // namespace

Json parse_json(std::string_view text, std::size_t first_line) {
  require_few_values(text);
  TreeBuilder builder(text, first_line);
  nlohmann::json::sax_parse(text.begin(), text.end(), &builder);
  return builder.take();
}

}  // namespace overtake
