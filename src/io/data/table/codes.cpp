#include "io/data/table/codes.hpp"

#include <fmt/format.h>

#include "io/data/readers.hpp"
#include "io/unite.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {

void warn_of_codes(const Communicator& communicator, const DataRequest& request,
                   const TableLayout& layout, const TableRows& rows) {
  std::vector<Index> ranks_with_codes(layout.features);
  for (Index column = 0; column < layout.features; ++column) {
    ranks_with_codes[column] = rows.first_codes[column].empty() ? 0 : 1;
  }
  communicator.sum_each(ranks_with_codes);
  std::vector<std::string> names;
  std::string example;
  for (Index column = 0; column < layout.features; ++column) {
    if (ranks_with_codes[column] == 0 || rows.word_counts[column] > 0) continue;
    if (names.empty()) example = first_text(communicator, rows.first_codes[column]);
    names.push_back(layout.columns[column]);
  }
  if (names.empty()) return;
  report(request, Severity::warning,
         fmt::format("{} has a leading zero, as codes do, but is fitted as a number; if the "
                     "values are codes, name {} in {} or {}",
                     example, list_names(names, 5), option_name("DataFiles::categorical"),
                     option_name("DataFiles::drop")));
}

}  // namespace cleave::io
