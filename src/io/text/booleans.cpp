#include "io/text/booleans.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#include "io/text/spelling.hpp"
#include "io/wording.hpp"

namespace cleave::io {
namespace {

enum class Vocabulary : std::uint8_t { true_false, yes_no, digits };

struct BooleanWord {
  std::string_view text;
  bool truth = false;
  Vocabulary vocabulary = Vocabulary::true_false;

  [[nodiscard]] bool is_letter() const {
    return text.size() == 1 && vocabulary != Vocabulary::digits;
  }
};

const BooleanWord* boolean_word(std::string_view level) {
  using enum Vocabulary;
  constexpr static std::array<BooleanWord, 10> words = {{{"true", true, true_false},
                                                         {"false", false, true_false},
                                                         {"t", true, true_false},
                                                         {"f", false, true_false},
                                                         {"yes", true, yes_no},
                                                         {"no", false, yes_no},
                                                         {"y", true, yes_no},
                                                         {"n", false, yes_no},
                                                         {"1", true, digits},
                                                         {"0", false, digits}}};
  // Most levels of a large factor are ruled out here, as no answer has such a digit.
  if (std::ranges::any_of(level, [](char byte) { return '2' <= byte && byte <= '9'; }))
    return nullptr;
  const std::string folded = lower_case(level_of(level));
  for (const BooleanWord& word : words) {
    if (word.text == folded) return &word;
  }
  return nullptr;
}

}  // namespace

std::optional<bool> plain_truth(std::string_view level) {
  const BooleanWord* const word = boolean_word(level);
  if (word == nullptr || word->vocabulary != Vocabulary::true_false || word->is_letter()) {
    return std::nullopt;
  }
  return word->truth;
}

std::optional<bool> truth_of(std::string_view level) {
  const BooleanWord* const word = boolean_word(level);
  return word == nullptr ? std::nullopt : std::optional(word->truth);
}

bool are_booleans(std::span<const std::string> levels) {
  const BooleanWord* first = nullptr;
  bool has_letter = false;
  bool has_both_answers = false;
  bool has_one_vocabulary = true;
  for (const std::string& level : levels) {
    const BooleanWord* const word = boolean_word(level);
    if (word == nullptr) return false;
    if (first == nullptr) first = word;
    has_letter = has_letter || word->is_letter();
    has_both_answers = has_both_answers || word->truth != first->truth;
    has_one_vocabulary = has_one_vocabulary && word->vocabulary == first->vocabulary;
  }
  return !has_letter || (has_both_answers && has_one_vocabulary);
}

std::optional<std::size_t> find_same_truth(std::span<const std::string> levels,
                                           std::string_view level) {
  if (!truth_of(level)) return std::nullopt;
  const auto meaning = are_booleans(levels) ? truth_of : plain_truth;
  const std::optional<bool> truth = meaning(level);
  if (!truth) return std::nullopt;
  const auto found = std::ranges::find(levels, truth, meaning);
  if (found == levels.end()) return std::nullopt;
  return found - levels.begin();
}

}  // namespace cleave::io
