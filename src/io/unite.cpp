#include "io/unite.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <limits>

#include "parallel/agree.hpp"

namespace cleave::io {
namespace {

/// Up to so many bytes in all, one gather is quicker than the rounds of a tree.
constexpr Index most_gathered_bytes = Index{1} << 18;

/// Strings one after another, each behind its length.
using Packed = Array<char>;
using Length = std::uint32_t;
using Views = std::vector<std::string_view>;

Packed pack(const Views& strings) {
  std::size_t bytes = 0;
  for (const std::string_view text : strings) bytes += sizeof(Length) + text.size();
  Packed packed(bytes);
  char* next = packed.data();
  for (const std::string_view text : strings) {
    const auto length = static_cast<Length>(text.size());
    std::memcpy(next, &length, sizeof length);
    next = std::ranges::copy(text, next + sizeof length).out;
  }
  return packed;
}

Views unpack(std::span<const char> packed) {
  Views strings;
  while (!packed.empty()) {
    Length length = 0;
    std::memcpy(&length, packed.data(), sizeof length);
    strings.emplace_back(packed.data() + sizeof length, length);
    packed = packed.subspan(sizeof length + length);
  }
  return strings;
}

/// Compares the first eight bytes as one number, which decides most pairs.
void sort_without_repeats(Views& strings) {
  std::vector<std::pair<std::uint64_t, std::string_view>> keyed;
  keyed.reserve(strings.size());
  for (const std::string_view text : strings) {
    std::uint64_t head = 0;
    for (std::size_t k = 0; k < sizeof head; ++k)
      head = head << 8U | (k < text.size() ? static_cast<unsigned char>(text[k]) : 0U);
    keyed.emplace_back(head, text);
  }
  std::ranges::sort(keyed);
  keyed.erase(std::ranges::unique(keyed).begin(), keyed.end());
  strings.clear();
  for (const auto& [head, text] : keyed) strings.push_back(text);
}

/// Collective. Merges sorted lists along a binomial tree, so that no rank holds over two at once.
Packed merge_along_tree(const Communicator& communicator, Packed own) {
  for (int stride = 1; stride < communicator.size(); stride *= 2) {
    const bool sends = communicator.rank() % (2 * stride) == stride;
    std::vector<Index> counts(communicator.size());
    if (sends) counts[communicator.rank() - stride] = std::ssize(own);
    const Packed arrived = communicator.exchange<char>(own, counts);
    agree(communicator, [&] {
      if (arrived.empty()) return;
      Views merged;
      std::ranges::set_union(unpack(own), unpack(arrived), std::back_inserter(merged));
      own = pack(merged);
    });
  }
  communicator.broadcast_sequence(own);
  return own;
}

}  // namespace

std::vector<std::string> unite(const Communicator& communicator,
                               std::span<const std::string> strings) {
  Views sorted(strings.begin(), strings.end());
  sort_without_repeats(sorted);
  if (communicator.size() == 1) return {sorted.begin(), sorted.end()};
  Packed own = pack(sorted);
  if (communicator.sum<Index>(std::ssize(own)) > most_gathered_bytes) {
    const Packed merged = merge_along_tree(communicator, std::move(own));
    sorted = unpack(merged);
    return {sorted.begin(), sorted.end()};
  }
  const std::vector<char> gathered = communicator.concatenate<char>(own);
  sorted = unpack(gathered);
  sort_without_repeats(sorted);
  return {sorted.begin(), sorted.end()};
}

Index count_distinct(const Communicator& communicator, std::vector<std::size_t> hashes) {
  // Each rank counts one range of the hashes.
  const std::size_t ranks = communicator.size();
  const std::size_t range = std::numeric_limits<std::size_t>::max() / ranks;
  std::ranges::sort(hashes);
  std::vector<Index> counts(ranks);
  for (const std::size_t hash : hashes) ++counts[std::min(hash / range, ranks - 1)];
  Array<std::size_t> own = communicator.exchange<std::size_t>(hashes, counts);
  if (ranks > 1) std::ranges::sort(own);
  return communicator.sum<Index>(std::ranges::unique(own).begin() - own.begin());
}

std::string first_text(const Communicator& communicator, std::string text) {
  const auto root =
      communicator.min<Index>(text.empty() ? communicator.size() : communicator.rank());
  if (root < communicator.size()) communicator.broadcast_sequence(text, static_cast<int>(root));
  return text;
}

}  // namespace cleave::io
