#pragma once

#include <cstdint>
#include <cstring>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cleave/array.hpp"
#include "cleave/types.hpp"

namespace cleave::io {

/// Numbers words from 0, in the order of their first appearance. A hash table with linear probing,
/// in which a word of up to eight bytes is its own key and is found with one access to memory.
class Dictionary {
 public:
  /// With room for so many words.
  explicit Dictionary(Index expected = 0) { rehash(expected); }

  [[nodiscard]] Index size() const { return std::ssize(starts_) - 1; }
  /// Valid until the next word is added.
  [[nodiscard]] std::string_view word(Index code) const {
    return {text_.data() + starts_[code], starts_[code + 1] - starts_[code]};
  }
  /// In the order of their codes.
  [[nodiscard]] std::vector<std::string> words() const;

  [[gnu::always_inline]] [[nodiscard]] std::optional<Index> find(std::string_view text) const {
    const Slot& slot = slots_[place_of(text, key_of(text))];
    return slot.code == vacant ? std::nullopt : std::optional<Index>(slot.code);
  }
  [[nodiscard]] bool contains(std::string_view text) const { return find(text).has_value(); }

  /// Returns the word's code, and whether it is new. Throws InputError beyond limits::columns
  /// words.
  std::pair<Index, bool> add(std::string_view text);

 private:
  using Key = std::uint64_t;
  static constexpr std::int32_t vacant = -1;
  /// 2^64 over the golden ratio, by which the top bits of a product depend on all of the key.
  static constexpr Key golden = 0x9E3779B97F4A7C15;

  struct Slot {
    Key key = 0;
    std::uint32_t length = 0;
    std::int32_t code = vacant;
  };

  /// Short words of one length have different keys.
  [[gnu::always_inline]] static Key key_of(std::string_view text) {
    if (text.size() > sizeof(Key)) return std::hash<std::string_view>()(text);
    std::uint32_t head = 0;
    std::uint32_t tail = 0;
    if (text.size() >= sizeof head) {
      std::memcpy(&head, text.data(), sizeof head);
      std::memcpy(&tail, &text[text.size() - sizeof tail], sizeof tail);
    } else {
      for (const unsigned char byte : text) head = head << 8U | byte;
    }
    return Key{tail} << 32U | head;
  }

  [[nodiscard]] std::size_t home_of(Key key) const {
    key *= golden;
    return (key ^ key >> 32U) * golden >> shift_;
  }

  /// The word's slot, or the vacant one that it would take.
  [[gnu::always_inline]] [[nodiscard]] std::size_t place_of(std::string_view text, Key key) const {
    for (std::size_t at = home_of(key);; at = (at + 1) & (slots_.size() - 1)) {
      const Slot& slot = slots_[at];
      if (slot.code == vacant) return at;
      if (slot.key != key || slot.length != text.size()) continue;
      if (text.size() <= sizeof(Key) || word(slot.code) == text) return at;
    }
  }

  void rehash(Index words);

  Array<Slot> slots_;  ///< A power of two of them.
  unsigned shift_ = 0;
  std::string text_;
  std::vector<std::size_t> starts_ = {0};
};

}  // namespace cleave::io
