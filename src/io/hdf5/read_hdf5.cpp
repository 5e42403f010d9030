#include <fmt/core.h>

#include <cmath>

#include "io/hdf5/matrix.hpp"
#include "io/readers.hpp"
#include "io/storage.hpp"
#include "io/text/encoding.hpp"
#include "io/wording.hpp"
#include "parallel/agree.hpp"
#include "parallel/partition.hpp"

namespace cleave::io {
namespace {

using Encoding = hdf5::StoredMatrix::Encoding;

/// One file of the data set.
struct Shard {
  hdf5::Input root;
  hdf5::StoredMatrix matrix;
  Range rows;  ///< Among those of all files.

  /// The part of `wanted` that is here, in the file's own numbering.
  [[nodiscard]] Range own(Range wanted) const {
    const Range shared = overlap(wanted, rows);
    if (shared.empty()) return {};
    return {shared.begin - rows.begin, shared.end - rows.begin};
  }
};

std::vector<Shard> open_shards(const DataRequest& request) {
  std::vector<Shard> shards;
  for (const std::string& path : request.paths) {
    hdf5::Input root = hdf5::Input::open(path);
    hdf5::StoredMatrix matrix(root.at("X"));
    if (!shards.empty() && matrix.columns() != shards.front().matrix.columns()) {
      matrix.object().refuse(fmt::format("has {} columns, but {} has {}", matrix.columns(),
                                         request.paths.front(), shards.front().matrix.columns()));
    }
    const Index first = shards.empty() ? 0 : shards.back().rows.end;
    const Range rows = {first, first + matrix.rows()};
    shards.push_back({std::move(root), std::move(matrix), rows});
  }
  return shards;
}

void check_row_vector(const std::vector<Shard>& shards, const std::string& name) {
  for (const Shard& shard : shards) {
    const hdf5::Input vector = shard.root.at(name);
    vector.check_is_stored();
    if (vector.length() == shard.rows.size()) continue;
    const bool is_transposed = vector.length() == shard.matrix.columns();
    vector.refuse(
        fmt::format("has {} entries, but /X has {} rows{}", vector.length(), shard.rows.size(),
                    is_transposed ? "; /X looks transposed, as MATLAB and R save it" : ""));
  }
}

/// Collective. The entries `wanted` of a vector with one for each row, none below `least`.
Array<double> read_row_vector(const Communicator& communicator, const std::vector<Shard>& shards,
                              const std::string& name, Range wanted, double least) {
  agree(communicator, [&] { check_row_vector(shards, name); });
  return agree(communicator, [&] {
    Array<double> values(wanted.size());
    Index filled = 0;
    for (const Shard& shard : shards) {
      const hdf5::Input vector = shard.root.at(name);
      const Range own = shard.own(wanted);
      vector.read(own, Span(values).subspan(filled, own.size()));
      for (Index i = own.begin; i < own.end; ++i) {
        const double value = values[filled++];
        if (std::isfinite(value) && value >= least) continue;
        vector.refuse(fmt::format("entry [{}] is {}, and must {}", i, value,
                                  std::isfinite(value) ? "not be negative" : "be finite"));
      }
    }
    return values;
  });
}

std::vector<std::string> read_feature_names(const std::vector<Shard>& shards) {
  std::vector<std::string> names;
  for (const Shard& shard : shards) {
    if (!shard.root.has("feature_names")) continue;
    const hdf5::Input list = shard.root.at("feature_names");
    if (list.length() != shard.matrix.columns()) {
      list.refuse(fmt::format("has {} names, but /X has {} columns", list.length(),
                              shard.matrix.columns()));
    }
    std::vector<std::string> found = list.read_strings();
    for (std::string& name : found) name = to_utf8(name);
    if (const auto name = find_repeated(found)) list.refuse(excerpt(*name) + " appears twice");
    if (!names.empty() && found != names) list.refuse("differs from that of the files before it");
    names = std::move(found);
  }
  return names;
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
      shard.matrix.read_transposed(mine, matrix.values.data() + shard.rows.begin, width);
    } else {
      const Range own = shard.own(mine);
      shard.matrix.object().read(own, {0, width},
                                 Span(matrix.values).subspan(filled, own.size() * width));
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

Dataset read_hdf5(const Communicator& communicator, const DataRequest& request) {
  const std::vector<Shard> shards = agree(communicator, [&] { return open_shards(request); });
  const hdf5::StoredMatrix& first = shards.front().matrix;
  const Index rows = shards.back().rows.end;
  const bool is_dense = std::ranges::all_of(
      shards, [](const Shard& shard) { return shard.matrix.encoding() == Encoding::dense; });
  DataShape shape{rows, first.columns()};
  for (const Shard& shard : shards) {
    if (!is_dense) shape.nonzeros = shape.nonzeros.value_or(0) + shard.matrix.entries();
  }
  if (!admit(communicator, request, shape) || rows == 0) return {};
  agree(communicator, [&] {
    for (const Shard& shard : shards) shard.matrix.check_is_stored();
  });
  const auto share_of = [&](Index total) {
    return Partition::even(total, communicator.size()).part(communicator.rank());
  };

  Dataset data;
  data.target = request.fit != nullptr
                    ? Array<double>(share_of(rows).size(), 0.0)
                    : read_row_vector(communicator, shards, request.target.value_or("y"),
                                      share_of(rows), -infinity);
  const auto has_weights = [](const Shard& shard) { return shard.root.has("weights"); };
  if (request.fit == nullptr && (request.weights || std::ranges::any_of(shards, has_weights))) {
    data.weights = read_row_vector(communicator, shards, request.weights.value_or("weights"),
                                   share_of(rows), 0);
  }
  data.feature_names = agree(communicator, [&] { return read_feature_names(shards); });

  // Dense data is read in its final split, and sparse data along the direction it is stored in.
  if (is_dense) {
    data.split = request.split.value_or(split_for_shape(rows, first.columns()));
  } else if (shards.size() == 1 && first.encoding() == Encoding::csc) {
    data.split = Split::columns;
  }
  const Range mine = share_of(data.split == Split::rows ? rows : first.columns());
  data.features = agree(communicator, [&]() -> Matrix {
    if (is_dense) return read_dense_shards(shards, data.split, mine);
    if (data.split == Split::columns) return first.read_columns(mine);
    return read_sparse_shards(shards, mine);
  });
  agree(communicator, [&] { check_finite_features(shards, data, mine.begin); });
  return data;
}

}  // namespace cleave::io
