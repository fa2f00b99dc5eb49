// MCAP, major version 0: records of an opcode, a length and content. Chunks do not nest.
#include <fmt/core.h>
#include <zlib.h>

#include <utility>

#include "overtake/formats/bag/bag_file.hpp"
#include "overtake/formats/bag/cursor.hpp"
#include "overtake/formats/bag/decompress.hpp"

namespace overtake::bag {
namespace {

constexpr std::string_view kMagic = "\x89MCAP0\r\n";
constexpr std::uint64_t kPrefixBytes = 9;
constexpr std::uint64_t kFooterBytes = kPrefixBytes + 20;
constexpr std::uint64_t kMessageHeaderBytes = 22;
/// A chunk of up to this size is checked before any of its messages is used.
constexpr std::size_t kCheckedAhead = std::size_t{16} << 20;
/// Messages outside chunks are indexed in runs of this size.
constexpr std::uint64_t kRunBytes = std::uint64_t{4} << 20;

enum Op : std::uint8_t {
  kNone = 0,
  kFooter = 2,
  kSchema = 3,
  kChannel = 4,
  kMessage = 5,
  kChunk = 6,
  kChunkIndex = 8,
  kStatistics = 11,
};

struct Prefix {
  std::uint8_t op = kNone;
  std::uint64_t size = 0;
};

Prefix read_prefix(ByteStream& records) {
  Cursor cursor(take(records, kPrefixBytes));
  const Prefix prefix{cursor.read<std::uint8_t>(), cursor.read<std::uint64_t>()};
  if (prefix.op == kNone || prefix.size > INT64_MAX) throw InputError("a record is not valid");
  return prefix;
}

void read_message(ByteStream& records, std::uint64_t size, const VisitMessage& visit) {
  Cursor header(take(records, std::min(size, kMessageHeaderBytes)));
  const auto channel = header.read<std::uint16_t>();
  header.take(4);
  const double time = seconds_of(header.read<std::uint64_t>());
  header.take(8);
  visit_next(records, size - kMessageHeaderBytes, channel, time, visit);
}

/// Throws once all `size` bytes have passed, unless they have this checksum.
ByteStream checked(ByteStream records, std::uint64_t size, std::uint32_t crc) {
  auto source = [in = std::make_shared<ByteStream>(std::move(records)), size, crc,
                 sum = crc32_z(0, nullptr, 0)](char* out, std::size_t capacity) mutable {
    const std::size_t count = in->read(out, capacity);
    sum = crc32_z(sum, reinterpret_cast<const Bytef*>(out), count);
    if (in->offset() >= size && sum != crc) throw InputError("its checksum does not match");
    return count;
  };
  ByteStream stream(std::move(source), "chunk");
  static_cast<void>(stream.peek(std::min<std::uint64_t>(size, kCheckedAhead)));
  return stream;
}

/// `offset` is that of the chunk record's content.
ByteStream records_of_chunk(const Storage& storage, std::uint64_t offset) {
  ByteStream stream = storage.stream(offset + 16);
  Cursor header(take(stream, 16));
  const auto size = header.read<std::uint64_t>();
  const auto crc = header.read<std::uint32_t>();
  const std::string method(take(stream, header.read<std::uint32_t>()));
  const auto packed = std::min(Cursor(take(stream, 8)).read<std::uint64_t>(), storage.size());
  if (size > kMaxChunkBytes) {
    throw InputError(fmt::format("it has {} bytes; the limit is {}", size, kMaxChunkBytes));
  }
  const std::uint64_t begin = offset + 16 + stream.offset();
  ByteStream records = decompressed(storage.stream(begin, begin + packed), method, size);
  return crc != 0 ? checked(std::move(records), size, crc) : std::move(records);
}

void read_block(const Storage& storage, const Block& block, const VisitMessage& visit) {
  ByteStream records = storage.stream(block.begin, block.end);
  if (records.peek(1).starts_with(static_cast<char>(kChunk))) {
    records = records_of_chunk(storage, block.begin + kPrefixBytes);
  }
  while (!records.at_end()) {
    const Prefix prefix = read_prefix(records);
    if (prefix.op == kMessage) {
      read_message(records, prefix.size, visit);
    } else {
      pass_over(records, prefix.size);
    }
  }
}

class Indexer {
 public:
  explicit Indexer(const Storage& storage) : storage_(storage) {}

  /// Empty unless the summary tells of all channels, counts and chunks.
  std::optional<BagFile> from_summary() && {
    const std::uint64_t footer = storage_.size() - kMagic.size() - kFooterBytes;
    try {
      ByteStream end = storage_.stream(footer);
      if (read_prefix(end).op != kFooter) return std::nullopt;
      const auto start = Cursor(take(end, 20)).read<std::uint64_t>();
      if (start == 0 || take(end, kMagic.size()) != kMagic) return std::nullopt;
      for (ByteStream records = storage_.stream(start, footer); !records.at_end();) {
        const Prefix prefix = read_prefix(records);
        read_summary_record(prefix.op, Cursor(take(records, prefix.size)));
      }
    } catch (const InputError&) {
      return std::nullopt;
    }
    if (counts_.empty() || file_.blocks.empty()) return std::nullopt;
    for (const auto& [channel, count] : counts_) {
      if (!file_.channels.contains(channel)) return std::nullopt;
      file_.channels[channel].messages = count;
    }
    return std::move(file_);
  }

  BagFile from_survey() && {
    file_.cut_off = true;
    ByteStream records = storage_.stream();
    Block run{.begin = records.skip(kMagic.size())};
    try {
      while (file_.cut_off) {
        const Prefix prefix = read_prefix(records);
        file_.cut_off = prefix.op != kFooter || *records.remaining() < prefix.size + kMagic.size();
        if (prefix.op == kChunk) survey_chunk(records.offset(), prefix.size);
        survey_record(records, prefix, run);
        if (prefix.op != kChunk) run.end = records.offset();
        if (prefix.op == kChunk || run.end - run.begin > kRunBytes) {
          file_.add_block(std::exchange(run, {.begin = records.offset()}));
        }
      }
    } catch (const InputError&) {
      if (file_.blocks.size() == kMaxBlocks) throw;
    }
    file_.add_block(std::move(run));
    return std::move(file_);
  }

 private:
  void define(std::uint8_t op, Cursor content) {
    const auto id = content.read<std::uint16_t>();
    if (op == kSchema) {
      schemas_[id] = content.counted().substr(0, kMaxNameBytes);
      return;
    }
    const auto schema = content.read<std::uint16_t>();
    if (schema != 0 && !schemas_.contains(schema)) throw InputError("a schema is missing");
    const std::string_view topic = content.counted();
    file_.add_channel(id, topic, schemas_[schema], content.counted());
  }

  void read_summary_record(std::uint8_t op, Cursor content) {
    if (op == kSchema || op == kChannel) define(op, content);
    if (op == kStatistics) {
      content.take(42);
      for (Cursor counts(content.counted()); !counts.at_end();) {
        const auto channel = counts.read<std::uint16_t>();
        counts_[channel] = counts.read<std::uint64_t>();
      }
    }
    if (op == kChunkIndex) {
      Block block{.time = {seconds_of(content.read<std::uint64_t>()),
                           seconds_of(content.read<std::uint64_t>())}};
      block.begin = content.read<std::uint64_t>();
      block.end = block.begin + content.read<std::uint64_t>();
      if (block.end > storage_.size()) throw InputError("a chunk lies outside the file");
      for (Cursor offsets(content.counted()); !offsets.at_end(); offsets.take(8)) {
        block.channels.push_back(offsets.read<std::uint16_t>());
      }
      // Times of 0 mark a chunk with no messages, or one of a simulation's first moment.
      if (block.time.max > 0 || !block.channels.empty()) file_.add_block(std::move(block));
    }
  }

  void survey_record(ByteStream& records, const Prefix& prefix, Block& block) {
    if (prefix.op == kSchema || prefix.op == kChannel) {
      define(prefix.op, Cursor(take(records, prefix.size)));
    } else if (prefix.op == kMessage) {
      std::pair<std::uint32_t, double> whole;
      read_message(records, prefix.size, [&](std::uint32_t channel, double time, const Load&) {
        whole = {channel, time};
      });
      file_.count(block, whole.first, whole.second);
    } else {
      pass_over(records, prefix.size);
    }
  }

  void survey_chunk(std::uint64_t offset, std::uint64_t size) {
    Block block{.begin = offset - kPrefixBytes, .end = offset + size};
    try {
      for (ByteStream records = records_of_chunk(storage_, offset); !records.at_end();) {
        survey_record(records, read_prefix(records), block);
      }
    } catch (const InputError&) {
      block.damaged = block.end > storage_.size();
      if (!block.damaged) keep_for_its_error(block, offset);
    }
    file_.add_block(std::move(block));
  }

  /// A whole chunk that is bad stays in the index, so that reading its time tells of it.
  void keep_for_its_error(Block& block, std::uint64_t offset) const {
    ByteStream stream = storage_.stream(offset);
    block.time.include(seconds_of(Cursor(take(stream, 8)).read<std::uint64_t>()));
    block.channels.clear();
  }

  const Storage& storage_;
  BagFile file_;
  std::map<std::uint16_t, std::string> schemas_;
  std::map<std::uint16_t, std::uint64_t> counts_;
};

}  // namespace

BagFile open_mcap(const Storage& storage) {
  std::optional<BagFile> indexed = Indexer(storage).from_summary();
  BagFile file = indexed ? std::move(*indexed) : Indexer(storage).from_survey();
  file.format = "MCAP";
  file.read = [storage](const Block& block, const VisitMessage& visit) {
    read_block(storage, block, visit);
  };
  return file;
}

}  // namespace overtake::bag
