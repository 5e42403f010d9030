#include "io/table/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include <unordered_set>
#include "io/readers.hpp"

namespace cleave::io {
namespace {

void require_column(const TableHeader& header, std::string_view flag, const std::string& name) {
  if (std::ranges::count(header.names, name) > 0) return;
  const bool is_unsplit = header.names.size() == 1;
  header.place().refuse(fmt::format(
      "there is no column {} for {}; {}{}", excerpt(name), flag, suggest_column(name, header.names),
      is_unsplit ? " (columns are separated by commas, semicolons or tabs)" : ""));
}

void check_column_flags(const TableHeader& header, const DataRequest& request) {
  if (!request.target) {
    throw InputError(fmt::format("{}: name the column to predict with --target; the columns are {}",
                                 header.body.path, list_names(header.names)));
  }
  require_column(header, "--target", *request.target);
  if (request.weights) require_column(header, "--weights", *request.weights);
  if (request.weights == request.target) {
    throw InputError(fmt::format("{}: --target and --weights both name {}", header.body.path,
                                 excerpt(*request.target)));
  }
  for (const std::string& name : request.drop) {
    require_column(header, "--drop", name);
    if (name == request.target || name == request.weights) {
      throw InputError(fmt::format("{}: --drop names {}, which is needed for {}", header.body.path,
                                   excerpt(name),
                                   name == request.target ? "--target" : "--weights"));
    }
  }
}

/// The cell of each column that is not dropped.
std::unordered_map<std::string_view, Index> used_cells(const TableHeader& header,
                                                       const DataRequest& request) {
  std::unordered_map<std::string_view, Index> cells;
  for (Index cell = 0; cell < std::ssize(header.names); ++cell) {
    const std::string& name = header.names[cell];
    // pandas gives row names this header once it has read and saved them again.
    const bool holds_row_names = cell == 0 && (name.empty() || name == "Unnamed: 0");
    if (holds_row_names || std::ranges::count(request.drop, name) > 0) continue;
    if (name.empty()) header.place().refuse(fmt::format("column {} has no name", cell + 1));
    if (const auto [earlier, is_new] = cells.emplace(name, cell); !is_new) {
      header.place().refuse(fmt::format("columns {} and {} are both named {}", earlier->second + 1,
                                        cell + 1, excerpt(name)));
    }
  }
  return cells;
}

std::string indicator_name(const std::string& column, const std::string& level) {
  return column + "=" + level;
}

Index locate_fitted_column(const TableHeader& header, const std::string& name) {
  const auto found = std::ranges::find(header.names, name);
  if (found == header.names.end()) {
    header.place().refuse(fmt::format("there is no column {}, which the fit uses; {}",
                                      excerpt(name), suggest_column(name, header.names)));
  }
  if (std::find(found + 1, header.names.end(), name) != header.names.end())
    header.place().refuse("two columns are named " + excerpt(name));
  return found - header.names.begin();
}

std::vector<Index> locate_columns(const TableHeader& header, std::span<const std::string> columns,
                                  const DataRequest& request) {
  auto unmatched = used_cells(header, request);
  std::vector<Index> cells;
  for (const std::string& name : columns) {
    const auto found = unmatched.extract(name);
    if (!found) {
      header.place().refuse(
          fmt::format("the header lacks column {}, which the fit uses", excerpt(name)));
    }
    cells.push_back(found.mapped());
  }
  for (const std::string& name : header.names) {
    if (!unmatched.contains(name)) continue;
    header.place().refuse(fmt::format("column {} is not in {}", excerpt(name), request.paths[0]));
  }
  return cells;
}

}  // namespace

TableLayout TableLayout::read(const DataRequest& request) {
  TableLayout layout{.target_is_label = request.target_is_label};
  for (const std::string& path : request.paths) {
    layout.files.push_back({TableHeader::read(path, request)});
  }
  const TableHeader& first = layout.files.front().header;
  check_column_flags(first, request);
  const auto used = used_cells(first, request);
  for (const std::string& name : first.names) {
    if (used.contains(name) && name != request.target && name != request.weights) {
      layout.columns.push_back(name);
    }
  }
  layout.features = std::ssize(layout.columns);
  if (request.target) layout.columns.push_back(*request.target);
  if (request.weights) layout.columns.push_back(*request.weights);
  for (File& file : layout.files) file.cells = locate_columns(file.header, layout.columns, request);
  return layout;
}

TableLayout TableLayout::read_for(const DataRequest& request, const Fit& fit) {
  TableLayout layout;
  std::unordered_set<std::string> indicators;
  for (const auto& [column, levels] : fit.categories) {
    layout.columns.push_back(column);
    layout.known_levels.push_back(levels);
    for (std::size_t k = 1; k < levels.size(); ++k)
      indicators.insert(indicator_name(column, levels[k]));
  }
  for (const std::string& name : fit.feature_names) {
    if (!indicators.contains(name)) layout.columns.push_back(name);
  }
  layout.features = std::ssize(layout.columns);
  layout.known_levels.resize(layout.features);
  for (const std::string& path : request.paths) {
    File& file = layout.files.emplace_back(File{TableHeader::read(path, request)});
    for (const std::string& name : layout.columns)
      file.cells.push_back(locate_fitted_column(file.header, name));
  }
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
  std::vector<std::string> names;
  for (Index column = 0; column < features; ++column) {
    if (levels[column].empty()) names.push_back(columns[column]);
    for (std::size_t k = 1; k < levels[column].size(); ++k) {
      names.push_back(indicator_name(columns[column], levels[column][k]));
    }
  }
  if (const auto name = find_repeated(names)) {
    files.front().header.place().refuse("two features would be named " + excerpt(*name));
  }
  return names;
}

}  // namespace cleave::io
