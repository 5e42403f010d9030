#include "io/data/read_dataset.hpp"

#include <fmt/core.h>

#include "io/data/readers.hpp"
#include "io/storage.hpp"
#include "kernels/entries.hpp"
#include "parallel/agree.hpp"
#include "parallel/memory.hpp"
#include "parallel/option_names.hpp"
#include "parallel/redistribute.hpp"

namespace cleave {
namespace io {
namespace {

std::string_view name_of(DataFormat format) {
  switch (format) {
    case DataFormat::libsvm:
      return "LIBSVM";
    case DataFormat::matrix_market:
      return "Matrix Market";
    case DataFormat::hdf5:
      return "HDF5";
    case DataFormat::csv:
    case DataFormat::tsv:
      break;
  }
  return "CSV or TSV";
}

/// The one format of the files. Empty files are taken out of the request.
DataFormat settle_format(DataRequest& request, std::vector<std::string>& empty_files) {
  if (request.paths.empty()) throw InputError("no data file was named");
  std::optional<DataFormat> format = request.format;
  std::vector<std::string> paths;
  for (const std::string& path : request.paths) {
    const std::optional<DataFormat> found = detect_format(path, request.table.encoding);
    (found ? paths : empty_files).push_back(path);
    if (!found) continue;
    if (!format) format = found;
    if (found != format && !request.format) {
      throw InputError(fmt::format("{}: is {}, but {} is {}; the files must have one format", path,
                                   name_of(*found), paths.front(), name_of(*format)));
    }
  }
  if (paths.empty() || !format) throw InputError(empty_files.front() + ": the file is empty");
  request.paths = std::move(paths);
  return *format;
}

void check_table_options(const TableOptions& table) {
  const auto require_one_of = [](std::string_view allowed, std::optional<char> given,
                                 std::string_view option) {
    if (!given || allowed.find(*given) != std::string_view::npos) return;
    throw InputError(
        fmt::format("{} is {:?}, but must be one of the characters {:?}", option, *given, allowed));
  };
  require_one_of(",;\t| ", table.separator, option_name("TableOptions::separator"));
  require_one_of(".,", table.decimal_mark, option_name("TableOptions::decimal_mark"));
  if (table.skip && *table.skip < 0) {
    throw InputError(fmt::format("{} is {}, but must not be negative",
                                 option_name("TableOptions::skip"), *table.skip));
  }
}

void check_split(const DataRequest& request) {
  const Split split = request.split.value_or(Split::rows);
  if (request.absorb.empty() || split == Split::rows) return;
  throw InputError(fmt::format("{} is {}, but {} needs the split by rows",
                               option_name("DataFiles::split"), to_string(split),
                               option_name("DataFiles::absorb")));
}

void refuse_idle_options(const DataRequest& request, DataFormat format) {
  const auto refuse_if = [&](bool is_idle, std::string_view option) {
    if (!is_idle) return;
    throw InputError(fmt::format("{}: {} does not apply to {} input", request.paths.front(), option,
                                 name_of(format)));
  };
  const bool is_table = format == DataFormat::csv || format == DataFormat::tsv;
  const bool has_names = is_table || format == DataFormat::hdf5;
  refuse_if(request.target && !has_names, option_name("DataFiles::target"));
  refuse_if(request.weights && !has_names, option_name("DataFiles::weights"));
  refuse_if(!request.drop.empty() && !is_table, option_name("DataFiles::drop"));
  refuse_if(!request.categorical.empty() && !is_table, option_name("DataFiles::categorical"));
  refuse_if(!request.absorb.empty() && !has_names, option_name("DataFiles::absorb"));
  refuse_if(request.table != TableOptions() && !is_table, option_name("DataFiles::table"));
  refuse_if(request.matrix && format != DataFormat::hdf5, option_name("DataFiles::matrix"));
  refuse_if(request.names && format != DataFormat::hdf5, option_name("DataFiles::names"));
  refuse_if(request.transpose && format != DataFormat::hdf5, option_name("DataFiles::transpose"));
  refuse_if(request.rhs && format != DataFormat::matrix_market, option_name("DataFiles::rhs"));
}

Dataset read_as(const Communicator& communicator, const DataRequest& request, DataFormat format,
                RowPlaces& places) {
  if (format == DataFormat::libsvm) return read_libsvm(communicator, request, places);
  if (format == DataFormat::matrix_market) return read_matrix_market(communicator, request, places);
  if (format == DataFormat::hdf5) return read_hdf5(communicator, request, places);
  if (request.fit != nullptr) return read_table_for(communicator, request, *request.fit, places);
  return read_table(communicator, request, places);
}

RowPlaces::Wording wording_of_places(const DataRequest& request, DataFormat format) {
  return [format, paths = request.paths, matrix = request.matrix.value_or("X")](std::size_t file,
                                                                                Index number) {
    if (format == DataFormat::hdf5)
      return fmt::format("row {} of {} in {}", number, matrix, paths[file]);
    return fmt::format("{}, {} {}", paths[file],
                       format == DataFormat::matrix_market ? "row" : "line", number);
  };
}

/// Collective. Makes the same choice on every rank.
void choose_storage(const Communicator& communicator, Matrix& matrix) {
  const bool is_dense = prefers_dense(communicator.sum(row_count(matrix)), column_count(matrix),
                                      communicator.sum(count_nonzeros(matrix)));
  matrix = agree(communicator, [&] {
    return is_dense ? Matrix(kernels::to_dense(std::move(matrix)))
                    : Matrix(to_sparse(std::move(matrix)));
  });
}

/// Collective. Gives every rank a fair share under the requested split.
void arrange(const Communicator& communicator, Dataset& data, std::optional<Split> requested) {
  const Index rows = communicator.sum<Index>(std::ssize(data.target));
  const Index columns = data.split == Split::rows ? column_count(data.features)
                                                  : communicator.sum(row_count(data.features));
  const Split split = requested.value_or(split_for_shape(
      {.rows = rows, .columns = columns, .largest_factor = largest_factor(data.categories)}));
  if (split == data.split) {
    const Partition parts = balance_rows(communicator, data.features);
    data.features = redistribute(communicator, std::move(data.features), parts);
  } else {
    data.features = transpose(communicator, std::move(data.features));
    data.split = split;
  }
  const Partition runs = split == Split::rows
                             ? Partition::of_sizes(communicator, row_count(data.features))
                             : Partition::even(rows, communicator.size());
  data.target = redistribute(communicator, std::move(data.target), runs);
  if (communicator.any(!data.weights.empty())) {
    data.weights = redistribute(communicator, std::move(data.weights), runs);
  }
}

void refuse_vacuous(const Communicator& communicator, const DataRequest& request,
                    const Dataset& data) {
  if (communicator.all(data.target.empty())) {
    throw InputError(describe_files(request) + ": there are no rows of data");
  }
  const bool has_weight = std::ranges::any_of(data.weights, [](double w) { return w > 0; });
  if (communicator.any(!data.weights.empty()) && !communicator.any(has_weight)) {
    throw InputError(describe_files(request) + ": every weight is zero");
  }
}

}  // namespace

bool admit(const Communicator& communicator, const DataRequest& request, const DataShape& shape) {
  if (request.on_shape_alone) {
    request.on_shape_alone(shape);
    return false;
  }
  const Split split = request.split.value_or(split_for_shape(shape));
  check_indexable(shape, split);
  const Sizing sizing = size_fit(shape, split, communicator.size());
  require_memory(communicator, request.fit == nullptr ? sizing.least_bytes : sizing.data_bytes,
                 describe_files(request));
  return true;
}

Dataset read_dataset(const Communicator& communicator, const DataRequest& request) {
  check_table_options(request.table);
  check_split(request);
  DataRequest settled = request;
  // A callback that throws on one rank must not leave the others waiting in a reader.
  DeferredError callback_error;
  settled.on_message = [&](Severity severity, std::string_view text) {
    callback_error.attempt([&] { report(request, severity, text); });
  };
  if (request.split == Split::consensus || !request.absorb.empty()) settled.split = Split::rows;
  std::vector<std::string> empty_files;
  const DataFormat format =
      agree(communicator, [&] { return settle_format(settled, empty_files); });
  refuse_idle_options(settled, format);
  for (const std::string& path : empty_files) {
    report(settled, Severity::warning, path + ": the file is empty");
  }

  RowPlaces places;
  Dataset data = read_as(communicator, settled, format, places);
  callback_error.throw_everywhere(communicator);
  if (request.on_shape_alone) return {};
  data.communicator = communicator.handle();
  refuse_vacuous(communicator, settled, data);
  // Dense HDF5 stays as it is: it is the form for data that fits in memory only once.
  if (format != DataFormat::hdf5 || std::holds_alternative<SparseMatrix>(data.features)) {
    choose_storage(communicator, data.features);
  }
  arrange(communicator, data, settled.split);
  data.split = request.split.value_or(data.split);
  places = places.redistributed(communicator,
                                Partition::of_sizes(communicator, std::ssize(data.target)));
  data.place_of_row = [places = std::move(places), wording = wording_of_places(settled, format)](
                          Index row) { return places.describe(row, wording); };
  return data;
}

}  // namespace io

std::vector<std::string> DataFiles::all_paths() const {
  std::vector<std::string> all = paths;
  if (rhs) all.push_back(*rhs);
  return all;
}

Dataset read_dataset(MPI_Comm communicator, const DataFiles& files) {
  return io::read_dataset(Communicator(communicator), {files});
}

}  // namespace cleave
