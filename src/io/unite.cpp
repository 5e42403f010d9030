#include "io/unite.hpp"

#include <algorithm>

namespace cleave::io {

std::vector<std::string> unite(const Communicator& communicator,
                               std::span<const std::string> strings) {
  std::string text;
  std::vector<Index> sizes;
  for (const std::string& string : strings) {
    text += string;
    sizes.push_back(std::ssize(string));
  }
  const std::vector<char> all_text = communicator.concatenate<char>(text);
  std::vector<std::string> united;
  const char* next = all_text.data();
  for (const Index size : communicator.concatenate<Index>(sizes)) {
    united.emplace_back(next, next + size);
    next += size;
  }
  std::ranges::sort(united);
  united.erase(std::ranges::unique(united).begin(), united.end());
  return united;
}

std::string first_text(const Communicator& communicator, std::string text) {
  const auto root =
      communicator.min<Index>(text.empty() ? communicator.size() : communicator.rank());
  if (root < communicator.size()) communicator.broadcast_sequence(text, static_cast<int>(root));
  return text;
}

}  // namespace cleave::io
