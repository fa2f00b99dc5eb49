#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "overtake/core/error.hpp"
#include "overtake/formats/bag/bag_file.hpp"

namespace overtake::bag {

/// Where news goes while a recording is read. `damage` is for data that is lost; reading goes on.
struct Listener {
  std::function<void(const std::string&)> note = [](const std::string&) {};
  std::function<void(const std::string&)> warn = [](const std::string&) {};
  std::function<void(const InputError&)> damage = [](const InputError& error) { throw error; };
};

struct Message {
  const Topic& topic;
  double time = 0;        ///< When it was logged.
  std::string_view data;  ///< Lasts for the visit.
};

/// A ROS 1 or ROS 2 recording in one file or several. Only its index is kept in memory.
class Recording {
 public:
  /// Each path is a file, a ROS 2 folder or "-". Throws InputError, which names the file.
  [[nodiscard]] static Recording open(const std::vector<std::string>& paths,
                                      Listener listener = {});
  [[nodiscard]] static Recording of_stream(ByteStream& stream, Listener listener = {});

  /// Its first file's.
  [[nodiscard]] const std::string& name() const { return files_.front().name; }
  [[nodiscard]] const std::string& format() const { return files_.front().format; }
  /// In order of name.
  [[nodiscard]] const std::vector<Topic>& topics() const { return topics_; }
  /// From its first message to its last.
  [[nodiscard]] Range time() const;
  [[nodiscard]] const Listener& listener() const { return listener_; }

  /// Visits the messages of `topics`, which are among `topics()`, that were logged within `time`
  /// and whose time `wanted` accepts. They come chunk by chunk, the earliest chunk first.
  void read(const std::vector<const Topic*>& topics, const Range& time,
            const std::function<bool(double)>& wanted,
            const std::function<void(const Message&)>& visit);

 private:
  struct Place {
    std::size_t file = 0;
    std::size_t block = 0;
  };

  Recording(std::vector<BagFile> files, Listener listener);
  void read_block(const Place& place, const VisitMessage& visit);

  std::vector<BagFile> files_;
  Listener listener_;
  std::vector<Topic> topics_;
  std::vector<Place> order_;
};

/// A table of the topics, with their types and counts, under a line about the whole.
[[nodiscard]] std::string describe(const Recording& recording);

}  // namespace overtake::bag
