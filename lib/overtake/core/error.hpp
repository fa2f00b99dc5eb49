#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace overtake {

/// Something that the user can put right. The message is one line that gives the place, the value
/// and the rule.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(std::string_view place, std::string_view problem);
};

/// Calls `work`, and puts `place` in front of any InputError that it throws.
template <class Work>
decltype(auto) at_place(std::string_view place, Work&& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(place, error.what());
  }
}

/// Throws std::logic_error unless `holds`. For invariants, in every build type; never for input.
inline void ensure(bool holds, const char* invariant) {
  if (!holds) throw std::logic_error(invariant);
}

}  // namespace overtake
