#include "io/table/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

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
  TableLayout layout;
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

}  // namespace cleave::io
