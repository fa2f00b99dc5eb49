#include "overtake/formats/bag/bag_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"
#include "overtake/formats/bag/decompress.hpp"

namespace overtake::bag {
namespace {

BagFile open_unpacked(const Storage& storage) {
  ByteStream stream = storage.stream();
  const std::string_view start = stream.peek(16);
  if (start.starts_with("#ROSBAG V2.0\n")) return open_ros1_bag(storage);
  if (start.starts_with("\x89MCAP0\r\n")) return open_mcap(storage);
  if (start.starts_with("SQLite format 3")) return open_sqlite_bag(storage);
  if (start.empty()) throw InputError("the input is empty");
  if (start.starts_with("#ROS")) {
    throw InputError("this bag is not in format 2.0; `rosbag fix` converts older ones");
  }
  if (start.starts_with("version https://")) {
    throw InputError("this is a Git LFS pointer; `git lfs pull` fetches the recording");
  }
  throw InputError(fmt::format("is not a ROS 1 bag, an MCAP file or a .db3 file: it starts with {}",
                               in_quotes(start)));
}

}  // namespace

void BagFile::add_channel(std::uint32_t id, std::string_view topic, std::string_view type,
                          std::string_view encoding) {
  if (channels.contains(id)) return;
  if (channels.size() == kMaxChannels) {
    throw InputError(fmt::format("it has over {} channels, the limit", kMaxChannels));
  }
  if (std::max({topic.size(), type.size(), encoding.size()}) > kMaxNameBytes) {
    throw InputError(fmt::format("a name has over {} bytes, the limit", kMaxNameBytes));
  }
  std::string short_type = printable(type);
  const std::size_t middle = short_type.find("/msg/");
  if (middle != std::string::npos) short_type.erase(middle, 4);
  channels[id] = {printable(topic), short_type, printable(encoding)};
}

void BagFile::add_block(Block block) {
  if (block.time.empty()) return;
  if (blocks.size() == kMaxBlocks) {
    throw InputError(fmt::format("it has over {} chunks, the limit", kMaxBlocks));
  }
  blocks.push_back(std::move(block));
}

void BagFile::count(Block& block, std::uint32_t channel, double time) {
  const auto topic = channels.find(channel);
  if (topic == channels.end()) return;
  ++topic->second.messages;
  block.time.include(time);
  if (std::ranges::count(block.channels, channel) == 0) block.channels.push_back(channel);
}

BagFile open_bag_file(const Storage& storage) {
  Storage plain = storage;
  if (storage.stream().peek(4) == kZstdMagic) {
    ByteStream stream = decompressed(storage.stream(), "zstd", kMaxFileExpansion * storage.size());
    plain = Storage::copy_of(stream);
  }
  BagFile file = open_unpacked(plain);
  storage.hide();
  plain.hide();
  file.name = storage.name();
  return file;
}

void visit_next(ByteStream& records, std::uint64_t size, std::uint32_t channel, double time,
                const VisitMessage& visit) {
  bool loaded = false;
  visit(channel, time, [&] {
    loaded = true;
    return take(records, size);
  });
  if (!loaded) pass_over(records, size);
}

}  // namespace overtake::bag
