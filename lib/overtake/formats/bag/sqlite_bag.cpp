// rosbag2's SQLite storage: the tables `topics` and `messages`.
#include <fmt/core.h>
#include <sqlite3.h>
#include <sys/stat.h>

#include <cctype>
#include <utility>

#include "overtake/formats/bag/bag_file.hpp"
#include "overtake/formats/bag/cursor.hpp"

namespace overtake::bag {
namespace {

constexpr std::size_t kRowsPerBlock = 1'000;

using Database = std::shared_ptr<sqlite3>;

class Query {
 public:
  Query(const Database& database, const std::string& sql) : database_(database.get()) {
    sqlite3_stmt* made = nullptr;
    const int code = sqlite3_prepare_v2(database_, sql.c_str(), -1, &made, nullptr);
    statement_.reset(made, sqlite3_finalize);
    if (code != SQLITE_OK) throw InputError(sqlite3_errmsg(database_));
  }

  bool next() {
    const int code = sqlite3_step(statement_.get());
    if (code != SQLITE_ROW && code != SQLITE_DONE) throw InputError(sqlite3_errmsg(database_));
    return code == SQLITE_ROW;
  }
  void restart_with(std::uint64_t parameter) {
    sqlite3_reset(statement_.get());
    sqlite3_bind_int64(statement_.get(), 1, static_cast<sqlite3_int64>(parameter));
  }
  [[nodiscard]] std::uint64_t whole(int column) const {
    return std::max<sqlite3_int64>(0, sqlite3_column_int64(statement_.get(), column));
  }
  [[nodiscard]] std::uint32_t id(int column) const {
    return static_cast<std::uint32_t>(whole(column));
  }
  [[nodiscard]] std::string_view bytes(int column) const {
    const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
    return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
  }

 private:
  sqlite3* database_;
  std::shared_ptr<sqlite3_stmt> statement_;
};

/// Nothing is written, not even beside the file, unless a recorder left a log of its last writes.
std::string uri_of(const std::string& path) {
  std::string uri = "file:";
  for (const unsigned char c : path) {
    uri += std::isalnum(c) != 0 ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
  }
  struct stat log {};
  const bool has_log = ::stat((path + "-wal").c_str(), &log) == 0 && log.st_size > 0;
  return uri + (has_log ? "?mode=ro" : "?immutable=1");
}

Database open_database(const Storage& storage) {
  const bool in_memory = storage.path().empty();
  sqlite3* made = nullptr;
  const int code = sqlite3_open_v2(in_memory ? ":memory:" : uri_of(storage.path()).c_str(), &made,
                                   SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
  Database database(made, [storage](sqlite3* open) { sqlite3_close(open); });
  if (code != SQLITE_OK) throw InputError(sqlite3_errstr(code));
  if (in_memory) {
    const auto size = static_cast<sqlite3_int64>(storage.size());
    auto* image = static_cast<unsigned char*>(sqlite3_malloc64(storage.size() + 20));
    if (image == nullptr) throw std::bad_alloc();
    std::ranges::copy(storage.memory(), image);
    image[18] = image[19] = 1;  // An image cannot be in write-ahead mode.
    sqlite3_deserialize(made, "main", image, size, size,
                        SQLITE_DESERIALIZE_READONLY | SQLITE_DESERIALIZE_FREEONCLOSE);
  }
  sqlite3_limit(made, SQLITE_LIMIT_LENGTH, kMaxMessageBytes);
  // The file may hold no code. A "writable" schema is what lets SQLite read a file that is cut off.
  sqlite3_db_config(made, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  sqlite3_db_config(made, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
  sqlite3_db_config(made, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, nullptr);
  sqlite3_drop_modules(made, nullptr);
  return database;
}

struct Pages {
  std::uint64_t size = 0;
  std::uint64_t count = 0;
};

Pages pages_of(const Storage& storage) {
  ByteStream stream = storage.stream();
  Cursor header(take(stream, 100), std::endian::big);
  header.take(16);
  const auto size = header.read<std::uint16_t>();
  header.take(10);
  return {size <= 1 ? 65'536U : size, header.read<std::uint32_t>()};
}

/// SQLite would fill the rest of a page that is cut with zeros, and give them as data.
Storage whole_pages(const Storage& storage, const Pages& pages) {
  if (storage.size() % pages.size == 0) return storage;
  ByteStream stream = storage.stream();
  return Storage::copy_of(stream, storage.size() - storage.size() % pages.size);
}

void index_messages(const Database& database, BagFile& file) {
  Query rows(database, "SELECT rowid, topic_id, timestamp FROM messages ORDER BY rowid");
  Block block;
  try {
    for (std::size_t count = 1; rows.next(); ++count) {
      if (rows.whole(0) < block.end) throw InputError("the rows are out of order");
      block.end = rows.whole(0) + 1;
      file.count(block, rows.id(1), seconds_of(rows.whole(2)));
      if (count % kRowsPerBlock == 0) file.add_block(std::exchange(block, {block.end, block.end}));
    }
  } catch (const InputError&) {
    if (file.blocks.size() == kMaxBlocks) throw;
    file.cut_off = true;
  }
  file.add_block(std::move(block));
  if (file.cut_off && !file.blocks.empty()) file.blocks.back().damaged = true;
}

void read_rows(const Database& database, const Block& block, const VisitMessage& visit) {
  Query rows(database, fmt::format("SELECT rowid, topic_id, timestamp FROM messages WHERE rowid "
                                   "BETWEEN {} AND {} ORDER BY rowid LIMIT {}",
                                   block.begin, block.end - 1, kRowsPerBlock));
  Query data(database, "SELECT data FROM messages WHERE rowid = ?");
  while (rows.next()) {
    visit(rows.id(1), seconds_of(rows.whole(2)), [&] {
      data.restart_with(rows.whole(0));
      if (!data.next()) throw InputError("a row is missing");
      return data.bytes(0);
    });
  }
}

}  // namespace

BagFile open_sqlite_bag(const Storage& storage) {
  const Pages pages = pages_of(storage);
  const Storage whole = whole_pages(storage, pages);
  const Database database = open_database(whole);
  BagFile file{.format = "SQLite", .cut_off = storage.size() < pages.size * pages.count};
  at_place(file.cut_off ? "is cut off before its first message" : "is not a ROS 2 recording", [&] {
    Query topics(database, fmt::format("SELECT id, name, type, serialization_format FROM topics "
                                       "LIMIT {}",
                                       kMaxChannels + 1));
    while (topics.next()) {
      file.add_channel(topics.id(0), topics.bytes(1), topics.bytes(2), topics.bytes(3));
    }
    index_messages(database, file);
  });
  whole.hide();
  file.read = [database](const Block& block, const VisitMessage& visit) {
    read_rows(database, block, visit);
  };
  return file;
}

}  // namespace overtake::bag
