#include "overtake/formats/bag/recording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <exception>
#include <tuple>
#include <utility>

#include "overtake/formats/bag/decompress.hpp"
#include "overtake/formats/bag/recording_folder.hpp"

namespace overtake::bag {
namespace {

auto key_of(const Topic& topic) { return std::tie(topic.name, topic.type, topic.encoding); }

bool may_hold(const Block& block, std::uint32_t channel) {
  return block.channels.empty() || std::ranges::count(block.channels, channel) > 0;
}

void set_topic_times(BagFile& file) {
  Range of_any;
  for (const Block& block : file.blocks) {
    if (block.channels.empty()) of_any.include(block.time);
    for (const std::uint32_t channel : block.channels) {
      const auto topic = file.channels.find(channel);
      if (topic != file.channels.end()) topic->second.time.include(block.time);
    }
  }
  for (auto& [channel, topic] : file.channels) topic.time.include(of_any);
}

/// One topic for all the publishers and files that share it.
std::vector<Topic> merged_topics(const std::vector<BagFile>& files) {
  std::map<std::tuple<std::string, std::string, std::string>, Topic> merged;
  for (const BagFile& file : files) {
    for (const auto& [channel, topic] : file.channels) {
      const auto [entry, is_new] = merged.emplace(key_of(topic), topic);
      if (!is_new) entry->second.messages += topic.messages;
      entry->second.time.include(topic.time);
    }
  }
  std::vector<Topic> topics;
  topics.reserve(merged.size());
  for (auto& [key, topic] : merged) topics.push_back(std::move(topic));
  return topics;
}

std::map<std::uint32_t, const Topic*> channels_of(const std::vector<const Topic*>& topics,
                                                  const BagFile& file) {
  std::map<std::uint32_t, const Topic*> channels;
  for (const auto& [channel, own] : file.channels) {
    for (const Topic* topic : topics) {
      if (key_of(own) == key_of(*topic)) channels[channel] = topic;
    }
  }
  return channels;
}

/// Carries what a visitor threw past the handler of a block's own errors.
struct VisitorFailure {
  std::exception_ptr error;
};

/// ROS 2 can compress each message by itself. No CDR message starts as zstd data does.
void deliver(Message message, const std::function<void(const Message&)>& visit) {
  std::string unpacked;
  if (message.topic.encoding == "cdr" && message.data.starts_with(kZstdMagic)) {
    unpacked =
        decompressed(ByteStream::of_memory(std::string(message.data)), "zstd", kMaxMessageBytes)
            .read_all(kMaxMessageBytes);
    message.data = unpacked;
  }
  try {
    visit(message);
  } catch (const InputError&) {
    throw VisitorFailure{std::current_exception()};
  }
}

}  // namespace

Recording::Recording(std::vector<BagFile> files, Listener listener)
    : files_(std::move(files)), listener_(std::move(listener)) {
  for (std::size_t i = 0; i < files_.size(); ++i) {
    set_topic_times(files_[i]);
    for (std::size_t j = 0; j < files_[i].blocks.size(); ++j) order_.push_back({i, j});
    if (files_[i].cut_off) {
      listener_.warn(files_[i].name +
                     " is cut off or was not closed; its whole messages are read all the same");
    }
  }
  topics_ = merged_topics(files_);
  std::ranges::stable_sort(
      order_, {}, [&](const Place& at) { return files_[at.file].blocks[at.block].time.min; });
}

Recording Recording::open(const std::vector<std::string>& paths, Listener listener) {
  std::vector<std::string> parts;
  for (const std::string& path : paths) {
    for (std::string& part : files_of_recording(path)) parts.push_back(std::move(part));
  }
  std::vector<BagFile> files;
  for (const std::string& part : parts) {
    try {
      const Storage storage = Storage::open(part);
      if (storage.size() == 0 && parts.size() > 1) {
        listener.warn(storage.name() + " is empty");
        continue;
      }
      files.push_back(at_place(storage.name(), [&] { return open_bag_file(storage); }));
    } catch (const InputError& error) {
      if (parts.size() == 1) throw;
      listener.damage(error);
    }
  }
  if (files.empty()) throw InputError("there is no recording to read");
  return {std::move(files), std::move(listener)};
}

Recording Recording::of_stream(ByteStream& stream, Listener listener) {
  return {{at_place(stream.name(), [&] { return open_bag_file(Storage::copy_of(stream)); })},
          std::move(listener)};
}

Range Recording::time() const {
  Range time;
  for (const Topic& topic : topics_) time.include(topic.time);
  return time;
}

void Recording::read(const std::vector<const Topic*>& topics, const Range& time,
                     const std::function<bool(double)>& wanted,
                     const std::function<void(const Message&)>& visit) {
  std::vector<std::map<std::uint32_t, const Topic*>> channels;
  channels.reserve(files_.size());
  for (const BagFile& file : files_) channels.push_back(channels_of(topics, file));
  for (const Place& place : order_) {
    const Block& block = files_[place.file].blocks[place.block];
    const auto& chosen = channels[place.file];
    const auto is_held = [&](const auto& entry) { return may_hold(block, entry.first); };
    if (!block.time.overlaps(time) || std::ranges::none_of(chosen, is_held)) continue;
    read_block(place, [&](std::uint32_t channel, double logged, const Load& load) {
      const auto entry = chosen.find(channel);
      if (entry == chosen.end() || !time.contains(logged) || !wanted(logged)) return;
      deliver({*entry->second, logged, load()}, visit);
    });
  }
}

void Recording::read_block(const Place& place, const VisitMessage& visit) {
  BagFile& file = files_[place.file];
  Block& block = file.blocks[place.block];
  try {
    file.read(block, visit);
  } catch (const VisitorFailure& failure) {
    std::rethrow_exception(failure.error);
  } catch (const InputError& error) {
    if (std::exchange(block.damaged, true)) return;
    listener_.damage({fmt::format("{}: the chunk from {:.2f} to {:.2f} s is damaged", file.name,
                                  block.time.min - time().min, block.time.max - time().min),
                      error.what()});
  }
}

std::string describe(const Recording& recording) {
  const Range time = recording.time();
  if (time.empty()) return recording.format() + ", no messages\n";
  std::size_t name_width = 5;
  std::size_t type_width = 4;
  for (const Topic& topic : recording.topics()) {
    name_width = std::max(name_width, topic.name.size());
    type_width = std::max(type_width, topic.type.size());
  }
  const auto row = [&](std::string_view name, std::string_view type, const std::string& count) {
    return fmt::format("{:{}}  {:{}}  {:>8}\n", name, name_width, type, type_width, count);
  };
  std::string text =
      fmt::format("{}, {:.2f} s from {:.3f}\n", recording.format(), time.size(), time.min) +
      row("TOPIC", "TYPE", "MESSAGES");
  for (const Topic& topic : recording.topics()) {
    text += row(topic.name, topic.type, std::to_string(topic.messages));
  }
  return text;
}

}  // namespace overtake::bag
