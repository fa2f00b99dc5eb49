// The ROS bag format 2.0: records of a header, which is a list of name=value fields, and data.
#include <fmt/core.h>

#include "overtake/formats/bag/bag_file.hpp"
#include "overtake/formats/bag/cursor.hpp"
#include "overtake/formats/bag/decompress.hpp"

namespace overtake::bag {
namespace {

constexpr std::uint64_t kFirstRecord = 13;
enum Op : std::uint8_t { kMessage = 2, kChunk = 5, kChunkInfo = 6, kConnection = 7 };

std::optional<std::string_view> find_field(std::string_view fields, std::string_view name) {
  for (Cursor cursor(fields); !cursor.at_end();) {
    const std::string_view field = cursor.counted();
    if (field.starts_with(name) && field.substr(name.size()).starts_with('=')) {
      return field.substr(name.size() + 1);
    }
  }
  return std::nullopt;
}

std::string_view field_of(std::string_view fields, std::string_view name) {
  if (const auto value = find_field(fields, name)) return *value;
  throw InputError(fmt::format("a record lacks its field \"{}\"", name));
}

struct Header {
  std::string fields;
  std::uint32_t data_size = 0;

  template <class T>
  [[nodiscard]] T get(std::string_view name) const {
    return Cursor(field_of(fields, name)).read<T>();
  }
  [[nodiscard]] std::uint8_t op() const { return get<std::uint8_t>("op"); }
  [[nodiscard]] double time(std::string_view name) const {
    const auto both = get<std::uint64_t>(name);
    return seconds_of((both & UINT32_MAX) * 1'000'000'000 + (both >> 32));
  }
};

Header read_header(ByteStream& records) {
  const auto size = [&] { return Cursor(take(records, 4)).read<std::uint32_t>(); };
  Header header{std::string(take(records, size()))};
  header.data_size = size();
  return header;
}

void read_connection(ByteStream& records, const Header& header, BagFile& file) {
  const std::string_view type = field_of(take(records, header.data_size), "type");
  file.add_channel(header.get<std::uint32_t>("conn"), field_of(header.fields, "topic"), type,
                   "ros1");
}

/// A recorder writes a chunk's sizes when it closes it. Until then they are 0, and the chunk
/// reaches to the end of the file.
ByteStream chunk_records(const Storage& storage, std::uint64_t offset) {
  ByteStream stream = storage.stream(offset);
  const Header header = read_header(stream);
  const std::uint64_t begin = offset + stream.offset();
  const bool open = header.data_size == 0;
  const std::uint64_t size = open ? kMaxChunkBytes : header.get<std::uint32_t>("size");
  return decompressed(storage.stream(begin, open ? storage.size() : begin + header.data_size),
                      field_of(header.fields, "compression"), std::min(size, kMaxChunkBytes));
}

void read_chunk(const Storage& storage, const Block& block, const VisitMessage& visit) {
  for (ByteStream records = chunk_records(storage, block.begin); !records.at_end();) {
    const Header header = read_header(records);
    if (header.op() == kMessage) {
      visit_next(records, header.data_size, header.get<std::uint32_t>("conn"), header.time("time"),
                 visit);
    } else {
      pass_over(records, header.data_size);
    }
  }
}

void read_chunk_info(ByteStream& records, const Header& header, BagFile& file) {
  Block block{.begin = header.get<std::uint64_t>("chunk_pos"),
              .time = {header.time("start_time"), header.time("end_time")}};
  for (Cursor counts(take(records, header.data_size)); !counts.at_end();) {
    const auto topic = file.channels.find(counts.read<std::uint32_t>());
    if (topic == file.channels.end()) throw InputError("a chunk names an unknown connection");
    topic->second.messages += counts.read<std::uint32_t>();
    block.channels.push_back(topic->first);
  }
  file.add_block(std::move(block));
}

/// Empty unless the index is whole.
std::optional<BagFile> from_index(const Storage& storage, const Header& bag) {
  const auto offset = bag.get<std::uint64_t>("index_pos");
  if (offset == 0 || offset > storage.size()) return std::nullopt;
  BagFile file;
  try {
    ByteStream records = storage.stream(offset);
    for (auto left = bag.get<std::uint32_t>("conn_count"); left > 0; --left) {
      read_connection(records, read_header(records), file);
    }
    for (auto left = bag.get<std::uint32_t>("chunk_count"); left > 0; --left) {
      read_chunk_info(records, read_header(records), file);
    }
  } catch (const InputError&) {
    return std::nullopt;
  }
  return file;
}

void survey_chunk(const Storage& storage, std::uint64_t offset, BagFile& file) {
  Block block{.begin = offset};
  try {
    for (ByteStream records = chunk_records(storage, offset); !records.at_end();) {
      const Header header = read_header(records);
      if (header.op() == kConnection) {
        read_connection(records, header, file);
        continue;
      }
      pass_over(records, header.data_size);
      if (header.op() == kMessage) {
        file.count(block, header.get<std::uint32_t>("conn"), header.time("time"));
      }
    }
  } catch (const InputError&) {
    block.damaged = true;
  }
  file.add_block(std::move(block));
}

BagFile from_survey(const Storage& storage) {
  BagFile file{.cut_off = true};
  for (std::uint64_t offset = kFirstRecord; offset < storage.size();) {
    ByteStream stream = storage.stream(offset);
    Header header;
    bool chunk = false;
    try {
      header = read_header(stream);
      chunk = header.op() == kChunk;
    } catch (const InputError&) {
      break;
    }
    if (chunk) survey_chunk(storage, offset, file);
    if (chunk && header.data_size == 0) break;
    offset += stream.offset() + header.data_size;
  }
  return file;
}

}  // namespace

BagFile open_ros1_bag(const Storage& storage) {
  ByteStream stream = storage.stream(kFirstRecord);
  const Header bag = at_place("the bag's header", [&] { return read_header(stream); });
  if (find_field(bag.fields, "encryptor").value_or("").find("Aes") != std::string_view::npos) {
    throw InputError("the bag is encrypted; `rosbag decrypt` makes a plain copy");
  }
  std::optional<BagFile> indexed = from_index(storage, bag);
  BagFile file = indexed ? std::move(*indexed) : from_survey(storage);
  file.format = "ROS 1 bag";
  file.read = [storage](const Block& block, const VisitMessage& visit) {
    read_chunk(storage, block, visit);
  };
  return file;
}

}  // namespace overtake::bag
