#pragma once

#include <string>

#include "overtake/core/error.hpp"

namespace overtake::test {

/// The message of the InputError that `work` throws, or "no error".
template <class Work>
[[nodiscard]] std::string error_of(Work&& work) {
  try {
    static_cast<void>(work());
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace overtake::test

#define EXPECT_CONTAINS(text, part) \
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, std::string(part), std::string(text))
