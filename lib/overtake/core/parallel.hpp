#pragma once

#include <cstddef>
#include <functional>

namespace overtake {

/// How many cores this process may use; at least 1.
[[nodiscard]] unsigned available_cores();

/// Calls `work(i)` for each i below `count` on up to `threads` threads, the caller's among them;
/// 0 means all cores. If calls throw, the exception of the lowest i is rethrown.
void parallel_for(std::size_t count, unsigned threads,
                  const std::function<void(std::size_t)>& work);

}  // namespace overtake
