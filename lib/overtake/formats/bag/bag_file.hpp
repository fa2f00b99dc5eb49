#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/core/range.hpp"
#include "overtake/formats/bag/storage.hpp"

// One file of a recording. All three formats come down to an index of blocks and a way to read one.
namespace overtake::bag {

inline constexpr std::uint64_t kMaxMessageBytes = std::uint64_t{256} << 20;
inline constexpr std::uint64_t kMaxChunkBytes = std::uint64_t{2} << 30;  ///< Unpacked.
inline constexpr std::size_t kMaxChannels = 20'000;
inline constexpr std::size_t kMaxNameBytes = 1'000;
inline constexpr std::size_t kMaxBlocks = 1'000'000;
/// How many times larger a file that is compressed as a whole may become.
inline constexpr std::uint64_t kMaxFileExpansion = 1'000;

struct Topic {
  std::string name;
  std::string type;      ///< As ROS 1 spells it: "sensor_msgs/PointCloud2".
  std::string encoding;  ///< "ros1", "cdr", or one that cannot be read.
  std::uint64_t messages = 0;
  Range time;  ///< Holds the times at which they were logged.
};

/// A chunk, or a run of messages.
struct Block {
  std::uint64_t begin = 0;  ///< A byte offset or a row; `end` is past the last.
  std::uint64_t end = 0;
  Range time;
  std::vector<std::uint32_t> channels;  ///< Empty if unknown.
  bool damaged = false;                 ///< That has been told, so reading it may fail in silence.
};

/// Gives a message's bytes, once. A message that is not wanted costs little if it is not called.
using Load = std::function<std::string_view()>;
using VisitMessage = std::function<void(std::uint32_t channel, double time, const Load& load)>;

struct BagFile {
  std::string name;
  std::string format;  ///< "ROS 1 bag", "MCAP" or "SQLite".
  std::map<std::uint32_t, Topic> channels;
  std::vector<Block> blocks;
  bool cut_off = false;
  /// Throws InputError where the block is damaged, after the messages before that place.
  std::function<void(const Block&, const VisitMessage&)> read;

  /// These build the index, and throw InputError past the limits.
  void add_channel(std::uint32_t id, std::string_view topic, std::string_view type,
                   std::string_view encoding);
  void add_block(Block block);
  /// Counts a message as part of `block`.
  void count(Block& block, std::uint32_t channel, double time);
};

/// Tells the format by its first bytes. Reads the file's index, or makes one if it has none.
/// Throws InputError, which does not name the file.
[[nodiscard]] BagFile open_bag_file(const Storage& storage);

[[nodiscard]] BagFile open_ros1_bag(const Storage& storage);
[[nodiscard]] BagFile open_mcap(const Storage& storage);
[[nodiscard]] BagFile open_sqlite_bag(const Storage& storage);

/// Hands the next `size` bytes of `records` to `visit` as a message, and moves past them.
void visit_next(ByteStream& records, std::uint64_t size, std::uint32_t channel, double time,
                const VisitMessage& visit);

[[nodiscard]] inline double seconds_of(std::uint64_t nanoseconds) {
  const std::uint64_t whole = nanoseconds / 1'000'000'000;
  return static_cast<double>(whole) + static_cast<double>(nanoseconds % 1'000'000'000) / 1e9;
}

}  // namespace overtake::bag
