#include <fmt/core.h>

#include <set>

#include "io/data/hdf5/fill_values.hpp"
#include "io/data/hdf5/matlab.hpp"
#include "io/data/hdf5/shards.hpp"
#include "io/data/readers.hpp"
#include "io/hdf5/categories.hpp"
#include "io/hdf5/storage_check.hpp"
#include "io/storage.hpp"
#include "io/text/booleans.hpp"
#include "io/text/encoding.hpp"
#include "io/wording.hpp"
#include "parallel/agree.hpp"
#include "parallel/option_names.hpp"
#include "parallel/partition.hpp"

namespace cleave::io {
namespace {

using hdf5::Shard;
using Encoding = hdf5::StoredMatrix::Encoding;

std::vector<std::string> read_feature_names(const DataRequest& request,
                                            const std::vector<Shard>& shards) {
  std::vector<std::string> names;
  for (const Shard& shard : shards) {
    if (!request.names && !shard.root.has("feature_names")) continue;
    const hdf5::Input list = fully_written(shard.root.at(request.names.value_or("feature_names")));
    std::vector<std::string> found =
        is_from_matlab(list) ? read_matlab_strings(list) : list.read_strings();
    if (std::ssize(found) != shard.matrix.columns()) {
      list.refuse(fmt::format("has {} names, but the matrix has {} columns", found.size(),
                              shard.matrix.columns()));
    }
    for (std::string& name : found) name = to_utf8(name);
    if (const auto name = find_repeated(found)) list.refuse(excerpt(*name) + " appears twice");
    if (!names.empty() && found != names) list.refuse("differs from that of the files before it");
    names = std::move(found);
  }
  return names;
}

/// What `cleave convert` keeps of the text that the files came from.
void read_provenance(const std::vector<Shard>& shards, Dataset& data) {
  for (const Shard& shard : shards) {
    std::vector<Category> categories = read_categories(shard.root);
    if (&shard != &shards.front() && categories != data.categories) {
      shard.root.refuse(
          "its text columns have other levels than those of the files before it; "
          "convert the files together");
    }
    data.categories = std::move(categories);
    if (shard.root.has_attribute("rows_dropped")) {
      data.rows_dropped += shard.root.attribute<Index>("rows_dropped");
    }
  }
}

/// The stored categories that the request absorbs, named exactly or else in another case.
std::vector<std::string> find_absorbed(const DataRequest& request,
                                       std::span<const Category> categories) {
  std::vector<std::string> columns(categories.size());
  std::ranges::transform(categories, columns.begin(), &Category::column);
  std::set<std::string> named;
  for (const std::string& wanted : request.absorb) {
    if (std::ranges::count(columns, wanted) > 0) {
      named.insert(wanted);
    } else if (std::ranges::count(columns, lower_case(wanted), lower_case) == 1) {
      named.insert(*std::ranges::find(columns, lower_case(wanted), lower_case));
    } else {
      throw InputError(fmt::format(
          "{}: {} names {}, which is not stored as a factor ({}); convert the table with {}",
          describe_files(request), option_name("DataFiles::absorb"), excerpt(wanted),
          columns.empty() ? "none is" : "those are " + list_names(columns),
          option_name("DataFiles::categorical")));
    }
  }
  std::erase_if(columns, [&](const std::string& column) { return !named.contains(column); });
  return columns;
}

/// Release 1.0 converted each spelling of true and of false to a level of its own.
void warn_of_repeated_truths(const DataRequest& request, std::span<const Category> categories) {
  for (const auto& [column, levels] : categories) {
    for (std::size_t k = 0; k < levels.size(); ++k) {
      const std::size_t first = find_same_truth(levels, levels[k]).value_or(k);
      if (first == k) continue;
      report(
          request, Severity::warning,
          fmt::format(
              "{}: column {} has both {} and {} as levels; convert its source again to join them",
              describe_files(request), excerpt(column), excerpt(levels[first]),
              excerpt(levels[k])));
      break;
    }
  }
}

void report_on_orientation(const DataRequest& request, const Shard& shard) {
  const std::string& place = shard.matrix.object().place();
  if (shard.may_be_transposed) {
    report(request, Severity::warning,
           fmt::format("{}: the matrix is square, and is read as it is stored; if R saved it, add "
                       "{}, and otherwise {} confirms this",
                       place, option_name("DataFiles::transpose = true"),
                       option_name("DataFiles::transpose = false")));
  } else if (shard.matrix.is_transposed() && !request.transpose) {
    report(request, Severity::note, place + ": reading the matrix as MATLAB shows it");
  }
}

/// Straight into the result. `mine` is a range of rows or of columns, as `split` says.
DenseMatrix read_dense_shards(const std::vector<Shard>& shards, Split split, Range mine) {
  const Index width =
      split == Split::rows ? shards.front().matrix.columns() : shards.back().rows.end;
  DenseMatrix matrix{mine.size(), width, Array<double>(mine.size() * width)};
  if (matrix.values.empty()) return matrix;
  Index filled = 0;
  for (const Shard& shard : shards) {
    if (split == Split::columns) {
      shard.matrix.copy_columns(mine, matrix.values.data() + shard.rows.begin, width);
    } else {
      const Range own = shard.own(mine);
      shard.matrix.copy_rows(own, matrix.values.data() + filled, width);
      filled += own.size() * width;
    }
  }
  return matrix;
}

SparseMatrix read_sparse_shards(const std::vector<Shard>& shards, Range rows) {
  SparseMatrix matrix{.columns = shards.front().matrix.columns()};
  for (const Shard& shard : shards) {
    const Range own = shard.own(rows);
    if (!own.empty()) append_rows(matrix, to_sparse(shard.matrix.read_rows(own)));
  }
  return matrix;
}

void check_finite_features(const std::vector<Shard>& shards, const Dataset& data, Index first) {
  std::optional<Triplet> entry = find_non_finite(data.features);
  if (!entry) return;
  entry->row += first;
  if (data.split == Split::columns) std::swap(entry->row, entry->column);
  for (const Shard& shard : shards) {
    if (!shard.rows.contains(entry->row)) continue;
    shard.matrix.object().refuse(fmt::format("entry [{}, {}] is {}, and must be finite",
                                             entry->row - shard.rows.begin, entry->column,
                                             entry->value));
  }
}

}  // namespace

Dataset read_hdf5(const Communicator& communicator, const DataRequest& request, RowPlaces& places) {
  const std::vector<Shard> shards = agree(communicator, [&] { return hdf5::open_shards(request); });
  const hdf5::StoredMatrix& first = shards.front().matrix;
  const Index rows = shards.back().rows.end;
  const bool is_dense = std::ranges::all_of(
      shards, [](const Shard& shard) { return shard.matrix.encoding() == Encoding::dense; });
  DataShape shape{rows, first.columns()};
  for (const Shard& shard : shards) {
    if (!is_dense) shape.nonzeros = shape.nonzeros.value_or(0) + shard.matrix.entries();
  }
  Dataset data;
  agree(communicator, [&] {
    read_provenance(shards, data);
    data.absorbed = find_absorbed(request, data.categories);
  });
  shape.largest_factor = std::min(largest_factor(data.categories), shape.columns);
  if (!admit(communicator, request, shape)) return {};
  const bool has_gaps = check_storage(communicator, request, shards);
  if (rows == 0) return {};

  for (std::size_t file = 0; file < shards.size(); ++file) {
    const Range own = shards[file].own(even_share(communicator, rows));
    places.append(file, own.begin + 1, own.size());
  }
  if (request.fit == nullptr) {
    read_target(communicator, request, shards, even_share(communicator, rows), data);
    data.weights = read_weights(communicator, request, shards, even_share(communicator, rows));
  } else {
    data.target.assign(even_share(communicator, rows).size(), 0.0);
  }
  data.feature_names = agree(communicator, [&] { return read_feature_names(request, shards); });
  report_on_orientation(request, shards.front());
  if (request.fit == nullptr) warn_of_repeated_truths(request, data.categories);

  // Dense data is read in its final split, and sparse data along the direction it is stored in.
  if (is_dense) {
    data.split = request.split.value_or(split_for_shape(shape));
  } else if (shards.size() == 1 && first.encoding() == Encoding::csc) {
    data.split = Split::columns;
  }
  const Range mine = even_share(communicator, data.split == Split::rows ? rows : first.columns());
  data.features = agree(communicator, [&]() -> Matrix {
    if (is_dense) return read_dense_shards(shards, data.split, mine);
    if (data.split == Split::columns) return first.read_columns(mine);
    return read_sparse_shards(shards, mine);
  });
  agree(communicator, [&] { check_finite_features(shards, data, mine.begin); });
  if (is_dense && !has_gaps) warn_of_fill_values(communicator, request, shards, data, mine.begin);
  return data;
}

}  // namespace cleave::io
