#include "overtake/formats/bag/decompress.hpp"

#include <bzlib.h>
#include <fmt/core.h>
#include <lz4frame.h>
#include <zstd.h>

#include <algorithm>
#include <memory>
#include <new>

#include "overtake/core/error.hpp"
#include "overtake/core/text.hpp"

namespace overtake::bag {
namespace {

struct Step {
  std::size_t used = 0;
  std::size_t made = 0;
};

using Codec = std::function<Step(std::string_view in, char* out, std::size_t capacity)>;

Codec zstd_codec() {
  const std::shared_ptr<ZSTD_DCtx> state(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!state) throw std::bad_alloc();
  return [state](std::string_view in, char* out, std::size_t capacity) {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out, capacity, 0};
    const std::size_t code = ZSTD_decompressStream(state.get(), &to, &from);
    if (ZSTD_isError(code) != 0) throw InputError("bad zstd data", ZSTD_getErrorName(code));
    return Step{from.pos, to.pos};
  };
}

Codec lz4_codec() {
  LZ4F_dctx* made = nullptr;
  if (LZ4F_createDecompressionContext(&made, LZ4F_VERSION) != 0) throw std::bad_alloc();
  const std::shared_ptr<LZ4F_dctx> state(made, LZ4F_freeDecompressionContext);
  return [state](std::string_view in, char* out, std::size_t capacity) {
    Step step{in.size(), capacity};
    const std::size_t code =
        LZ4F_decompress(state.get(), out, &step.made, in.data(), &step.used, nullptr);
    if (LZ4F_isError(code) != 0) throw InputError("bad lz4 data", LZ4F_getErrorName(code));
    return step;
  };
}

struct Bz2State {
  bz_stream stream{};
  bool ended = false;

  Bz2State() {
    if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  Bz2State(const Bz2State&) = delete;
  Bz2State& operator=(const Bz2State&) = delete;
  ~Bz2State() { BZ2_bzDecompressEnd(&stream); }
};

Codec bz2_codec() {
  return
      [state = std::make_shared<Bz2State>()](std::string_view in, char* out, std::size_t capacity) {
        if (state->ended) return Step{};
        const Step most{std::min<std::size_t>(in.size(), INT32_MAX),
                        std::min<std::size_t>(capacity, INT32_MAX)};
        bz_stream& stream = state->stream;
        stream.next_in = const_cast<char*>(in.data());
        stream.avail_in = static_cast<unsigned>(most.used);
        stream.next_out = out;
        stream.avail_out = static_cast<unsigned>(most.made);
        const int code = BZ2_bzDecompress(&stream);
        if (code < 0) throw InputError("bad bz2 data");
        state->ended = code == BZ_STREAM_END;
        return Step{most.used - stream.avail_in, most.made - stream.avail_out};
      };
}

Codec codec_named(std::string_view method) {
  if (method == "zstd") return zstd_codec();
  if (method == "lz4") return lz4_codec();
  if (method == "bz2") return bz2_codec();
  throw InputError(fmt::format("the compression {} is not bz2, lz4 or zstd", in_quotes(method)));
}

}  // namespace

ByteStream decompressed(ByteStream packed, std::string_view method, std::uint64_t limit) {
  if (method.empty() || method == "none") return packed;
  std::string name = packed.name();
  auto source = [in = std::make_shared<ByteStream>(std::move(packed)), codec = codec_named(method),
                 limit, total = std::uint64_t{0}](char* out, std::size_t capacity) mutable {
    Step step;
    do {
      step = codec(in->available(), out, capacity);
      in->skip(step.used);
    } while (step.made == 0 && step.used > 0);
    total += step.made;
    if (total > limit) throw InputError(fmt::format("it unpacks to more than {} bytes", limit));
    return step.made;
  };
  return {std::move(source), std::move(name)};
}

}  // namespace overtake::bag
