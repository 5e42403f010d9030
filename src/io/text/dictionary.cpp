#include "io/text/dictionary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "io/limits.hpp"

namespace cleave::io {
namespace {

/// Half the slots stay vacant, so that a search seldom leaves its cache line.
constexpr Index slots_per_word = 2;

}  // namespace

std::vector<std::string> Dictionary::words() const {
  std::vector<std::string> all;
  all.reserve(size());
  for (Index code = 0; code < size(); ++code) all.emplace_back(word(code));
  return all;
}

std::pair<Index, bool> Dictionary::add(std::string_view text) {
  const Key key = key_of(text);
  Slot& slot = slots_[place_of(text, key)];
  if (slot.code != vacant) return {slot.code, false};
  const Index code = size();
  if (code == limits::columns) {
    throw InputError(fmt::format("a column has over {} different values", limits::columns));
  }
  text_ += text;
  starts_.push_back(text_.size());
  slot = {key, static_cast<std::uint32_t>(text.size()), static_cast<std::int32_t>(code)};
  if (slots_per_word * size() > std::ssize(slots_)) rehash(size());
  return {code, true};
}

void Dictionary::rehash(Index words) {
  const std::size_t count =
      std::bit_ceil(static_cast<std::size_t>(slots_per_word * std::max<Index>(words, 1)));
  const Array<Slot> before = std::exchange(slots_, Array<Slot>(count));
  shift_ = std::countl_zero(Key{count}) + 1;
  for (const Slot& slot : before) {
    if (slot.code == vacant) continue;
    std::size_t at = home_of(slot.key);
    while (slots_[at].code != vacant) at = (at + 1) & (count - 1);
    slots_[at] = slot;
  }
}

}  // namespace cleave::io
