#include "io/hdf5/storage_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/unite.hpp"

namespace cleave::io::hdf5 {
namespace {

/// The datasets that are named in warnings.
constexpr std::size_t most_reported = 5;
/// A block holds a group for its sparse matrix, and nothing deeper is read.
constexpr int deepest_group = 1;

/// Sorts the refusals first, then by dataset, kind and position. Nulls part the fields.
std::string sortable_text(const std::string& place, const Gap& gap, bool is_refused) {
  return fmt::format("{0:d}{1}{2}{3}{4:019}{2}{5}", !is_refused, place, '\0',
                     static_cast<int>(gap.kind), fmt::join(gap.position, ""), gap.cause);
}

}  // namespace

void StorageCheck::add(const Input& object, Portion portion, int depth) {
  if (!object.is_group()) {
    if (std::optional<Gap> gap = find_gap(object, portion))
      gaps_.emplace(object.place(), std::move(*gap));
  } else if (depth <= deepest_group) {
    for (const std::string& name : object.members()) add(object.at(name), portion, depth + 1);
  }
}

bool StorageCheck::finish(const Listener& listener) const {
  std::vector<std::string> own;
  own.reserve(gaps_.size());
  for (const auto& [place, gap] : gaps_)
    own.push_back(sortable_text(place, gap, gap.kind <= refused_));
  std::ranges::sort(own);
  own.resize(std::min(own.size(), most_reported));

  std::set<std::string> reported;
  for (const std::string& text : unite(communicator_, own)) {
    const std::string place = text.substr(1, text.find('\0') - 1);
    const std::string message = place + ": " + text.substr(text.rfind('\0') + 1);
    if (text.front() == '0') throw InputError(message);
    if (reported.size() == most_reported) break;
    if (reported.insert(place).second && listener) listener(Severity::warning, message);
  }
  return !reported.empty();
}

Input fully_written(Input dataset) {
  if (const std::optional<Gap> gap = find_gap(dataset)) dataset.refuse(gap->cause);
  return dataset;
}

}  // namespace cleave::io::hdf5
