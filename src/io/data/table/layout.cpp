#include "io/data/table/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>

#include "io/data/readers.hpp"
#include "io/text/tokens.hpp"
#include "parallel/option_names.hpp"

namespace cleave::io {
namespace {

/// Finds the columns that options name in one header.
class ColumnFinder {
 public:
  ColumnFinder(const TableHeader& header, std::vector<std::string>& notes)
      : header_(header), notes_(notes) {}

  /// The column of that name, or else the only one that differs from it in case alone.
  [[nodiscard]] std::string find(std::string_view option, const std::string& wanted) const {
    const std::vector<std::string>& names = header_.names;
    if (std::ranges::count(names, wanted) > 0) return unless_repeated(option, wanted);
    const std::string folded = lower_case(wanted);
    if (std::ranges::count(names, folded, lower_case) != 1) refuse_unknown(option, wanted);
    const std::string& name = *std::ranges::find(names, folded, lower_case);
    notes_.push_back(
        fmt::format("taking column {} for {} {}", excerpt(name), option, excerpt(wanted)));
    return unless_repeated(option, name);
  }

 private:
  [[nodiscard]] std::string unless_repeated(std::string_view option,
                                            const std::string& name) const {
    const bool needs_one =
        option == option_name("DataFiles::target") || option == option_name("DataFiles::weights");
    if (needs_one && std::ranges::count(header_.repeated, name) > 0) {
      header_.place().refuse(
          fmt::format("several columns are named {}, so {} is ambiguous; rename one of them",
                      excerpt(name), option));
    }
    return name;
  }

  [[noreturn]] void refuse_unknown(std::string_view option, const std::string& wanted) const {
    std::string advice = suggest_column(wanted, header_.names);
    if (header_.is_absent) {
      advice = fmt::format(
          "the first row is taken for data, so the columns are numbered 1 to {} ({} "
          "takes it for names)",
          header_.names.size(), option_name("TableOptions::has_header = true"));
    } else if (header_.names.size() == 1) {
      advice +=
          fmt::format(" ({} says what separates them)", option_name("TableOptions::separator"));
    } else if (std::ranges::all_of(wanted, is_digit)) {
      advice += fmt::format(" ({} numbers them)", option_name("TableOptions::has_header = false"));
    }
    header_.place().refuse(
        fmt::format("there is no column {} for {}; {}", excerpt(wanted), option, advice));
  }

  const TableHeader& header_;
  std::vector<std::string>& notes_;
};

/// The columns that the options give a part, named as the first file names them.
struct ColumnRoles {
  std::string target;
  std::optional<std::string> weights;
  std::unordered_set<std::string> dropped;
  std::unordered_set<std::string> categorical;  ///< With the absorbed ones.
  std::unordered_set<std::string> absorbed;
};

ColumnRoles find_roles(const TableHeader& header, const DataRequest& request,
                       std::vector<std::string>& notes) {
  const std::string& path = header.body.path;
  if (!request.target) {
    throw InputError(fmt::format("{}: name the column to predict with {}; the columns are {}", path,
                                 option_name("DataFiles::target"), list_names(header.names)));
  }
  const ColumnFinder finder(header, notes);
  ColumnRoles roles{finder.find(option_name("DataFiles::target"), *request.target)};
  const auto find_other = [&](std::string_view option, const std::string& wanted) {
    std::string name = finder.find(option, wanted);
    if (name == roles.target || name == roles.weights) {
      throw InputError(fmt::format("{}: {} and {} both name {}", path,
                                   name == roles.target ? option_name("DataFiles::target")
                                                        : option_name("DataFiles::weights"),
                                   option, excerpt(name)));
    }
    return name;
  };
  if (request.weights)
    roles.weights = find_other(option_name("DataFiles::weights"), *request.weights);
  for (const std::string& name : request.drop)
    roles.dropped.insert(find_other(option_name("DataFiles::drop"), name));
  for (const std::string& name : request.categorical) {
    roles.categorical.insert(find_other(option_name("DataFiles::categorical"), name));
  }
  for (const std::string& wanted : request.absorb) {
    const std::string name = find_other(option_name("DataFiles::absorb"), wanted);
    if (roles.dropped.contains(name)) {
      throw InputError(fmt::format("{}: {} and {} both name {}", path,
                                   option_name("DataFiles::drop"), option_name("DataFiles::absorb"),
                                   excerpt(name)));
    }
    if (header.has_row_names && name == header.names.front()) {
      header.place().refuse(fmt::format(
          "column {} is taken for row names, but {} names it; {} keeps it", excerpt(name),
          option_name("DataFiles::absorb"), option_name("TableOptions::has_row_names = false")));
    }
    roles.absorbed.insert(name);
    roles.categorical.insert(name);
  }
  return roles;
}

/// Whether only pandas' row labels, saved and read again, get such a name.
bool names_saved_index(std::string_view name) {
  constexpr std::array<std::string_view, 2> stems = {"Unnamed: 0",
                                                     "Unnamed..0"};  // The second by way of R.
  return name == "__index_level_0__" || std::ranges::any_of(stems, [name](std::string_view stem) {
           return name.starts_with(stem) &&
                  name.find_first_not_of(".0123456789", stem.size()) == std::string_view::npos;
         });
}

/// The cell of each column, row names aside.
std::unordered_map<std::string_view, Index> cells_by_name(const TableHeader& header) {
  std::unordered_map<std::string_view, Index> cells;
  for (Index cell = header.has_row_names ? 1 : 0; cell < std::ssize(header.names); ++cell) {
    cells.emplace(header.names[cell], cell);
  }
  return cells;
}

std::vector<Index> locate_columns(const TableHeader& header, std::span<const std::string> columns) {
  const auto known = cells_by_name(header);
  std::vector<Index> cells;
  for (const std::string& name : columns) {
    const auto found = known.find(name);
    if (found != known.end()) {
      cells.push_back(found->second);
    } else if (name == header.names.front()) {
      header.place().refuse(
          fmt::format("column {} is taken for row names, but the fit uses it; {} keeps it",
                      excerpt(name), option_name("TableOptions::has_row_names = false")));
    } else {
      header.place().refuse(fmt::format("there is no column {}, which the fit uses; {}",
                                        excerpt(name), suggest_column(name, header.names)));
    }
  }
  return cells;
}

void refuse_further_columns(const TableHeader& header, const TableHeader& first) {
  const auto known = cells_by_name(first);
  for (const std::string& name : std::span(header.names).subspan(header.has_row_names ? 1 : 0)) {
    if (known.contains(name) || names_saved_index(name)) continue;
    header.place().refuse(fmt::format("column {} is not in {}", excerpt(name), first.body.path));
  }
}

std::vector<TableLayout::File> read_headers(const DataRequest& request,
                                            std::span<const std::string> expected) {
  std::vector<TableLayout::File> files;
  for (const std::string& path : request.paths) {
    files.push_back({TableHeader::read(path, request, expected)});
    // Of the parts that `split` makes of a table, only the first has the header.
    TableHeader& header = files.back().header;
    const TableHeader& first = files.front().header;
    if (!header.is_absent || header.names.size() != first.names.size()) continue;
    header.names = first.names;
    header.has_row_names = first.has_row_names;
  }
  return files;
}

}  // namespace

TableLayout TableLayout::read(const DataRequest& request) {
  std::vector<std::string> expected;
  if (request.target) expected.push_back(*request.target);
  TableLayout layout{.files = read_headers(request, expected)};
  const TableHeader& first = layout.files.front().header;
  const ColumnRoles roles = find_roles(first, request, layout.notes);
  for (const std::string& name : std::span(first.names).subspan(first.has_row_names ? 1 : 0)) {
    if (name == roles.target || name == roles.weights || roles.dropped.contains(name)) continue;
    if (names_saved_index(name) && request.table.has_row_names != false &&
        !roles.categorical.contains(name)) {
      layout.notes.push_back(fmt::format("taking column {} for row names too; {} keeps it",
                                         excerpt(name),
                                         option_name("TableOptions::has_row_names = false")));
      continue;
    }
    if (roles.categorical.contains(name)) layout.categorical.push_back(std::ssize(layout.columns));
    if (roles.absorbed.contains(name)) layout.absorbed.push_back(name);
    layout.columns.push_back(name);
  }
  layout.features = std::ssize(layout.columns);
  layout.columns.push_back(roles.target);
  if (roles.weights) layout.columns.push_back(*roles.weights);
  for (File& file : layout.files) {
    file.cells = locate_columns(file.header, layout.columns);
    refuse_further_columns(file.header, first);
  }
  return layout;
}

TableLayout TableLayout::read_for(const DataRequest& request, const Fit& fit) {
  TableLayout layout;
  Dictionary indicators(std::ssize(fit.feature_names));
  for (const auto& [column, levels] : fit.categories) {
    layout.categorical.push_back(std::ssize(layout.columns));
    layout.columns.push_back(column);
    layout.known_levels.push_back(levels);
    for (std::size_t k = 1; k < levels.size(); ++k) {
      indicators.add(indicator_name(column, levels[k]));
    }
  }
  for (const std::string& name : fit.feature_names) {
    if (!indicators.contains(name)) layout.columns.push_back(name);
  }
  layout.features = std::ssize(layout.columns);
  layout.known_levels.resize(layout.features);
  layout.files = read_headers(request, layout.columns);
  for (File& file : layout.files) file.cells = locate_columns(file.header, layout.columns);
  return layout;
}

std::vector<TextBody> TableLayout::bodies() const {
  std::vector<TextBody> all;
  all.reserve(files.size());
  for (const File& file : files) all.push_back(file.header.body);
  return all;
}

std::vector<std::string> TableLayout::feature_names(
    std::span<const std::vector<std::string>> levels) const {
  std::size_t most = 0;
  for (const auto& list : levels) most += std::max<std::size_t>(list.size(), 1);
  std::vector<std::string> names;
  names.reserve(most);
  for (Index column = 0; column < features; ++column) {
    if (levels[column].empty()) names.push_back(columns[column]);
    for (std::size_t k = 1; k < levels[column].size(); ++k) {
      names.push_back(indicator_name(columns[column], levels[column][k]));
    }
  }
  // Columns differ in name, and so do the levels of each.
  const auto may_clash = [](const std::string& column) {
    return column.find('=') != std::string::npos;
  };
  if (std::ranges::none_of(columns, may_clash)) return names;
  if (const auto name = find_repeated(names)) {
    files.front().header.place().refuse("two features would be named " + excerpt(*name));
  }
  return names;
}

}  // namespace cleave::io
