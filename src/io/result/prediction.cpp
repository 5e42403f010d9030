#include "cleave/prediction.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/data/readers.hpp"
#include "io/result/effects.hpp"
#include "io/result/restated_fit.hpp"
#include "io/text/tokens.hpp"
#include "io/wording.hpp"
#include "parallel/agree.hpp"

namespace cleave {
namespace io {
namespace {

/// The columns of the data that a fit is applied to.
struct NewColumns {
  std::string source;  ///< What messages call the data.
  std::span<const std::string> names;
  std::span<const Category> categories;
  bool omits_zeros = false;  ///< The format has no names for columns of zeros at its end.
};

/// Gives the fit the data's columns, and returns how many of them it had not seen.
Index adopt_columns(Fit& fit, const NewColumns& columns) {
  if (fit.feature_names.size() != fit.coefficients.size()) {
    throw InputError(fmt::format("the fit has {} coefficients, but {} feature names",
                                 fit.coefficients.size(), fit.feature_names.size()));
  }
  restate_in_levels(
      fit, columns.categories, [&](const std::string& column, const std::string& level) {
        throw InputError(fmt::format("{}: column {}: the fit has not seen the level {}",
                                     columns.source, excerpt(column), excerpt(level)));
      });
  Effects unmatched(fit);
  fit.coefficients.clear();
  Index unseen = 0;
  for (const std::string& name : columns.names) {
    unseen += unmatched.contains(name) ? 0 : 1;
    fit.coefficients.push_back(unmatched.take(name));
  }
  for (const std::string& name : fit.feature_names) {
    Index index = 0;
    if (!unmatched.contains(name) || (columns.omits_zeros && parse_count(name, index))) continue;
    throw InputError(fmt::format("{}: there is no column {}, which the fit uses", columns.source,
                                 excerpt(name)));
  }
  fit.feature_names.assign(columns.names.begin(), columns.names.end());
  fit.redundant_columns.clear();
  return unseen;
}

Fit match_to_files(const Fit& fit, const Dataset& data, const DataRequest& request) {
  const bool is_libsvm = std::ranges::any_of(request.paths, [&](const std::string& path) {
    return (request.format ? request.format : detect_format(path, request.table.encoding)) ==
           DataFormat::libsvm;
  });
  std::vector<std::string> names = data.feature_names;
  while (std::ssize(names) < column_count(data.features))
    names.push_back(std::to_string(names.size() + 1));
  const std::string source = describe_files(request);
  Fit matched = fit;
  const Index unseen = adopt_columns(matched, {source, names, data.categories, is_libsvm});
  if (unseen > 0 && is_libsvm) {
    report(request, Severity::warning,
           fmt::format("{}: features that the fit has not seen are ignored ({} of them)", source,
                       unseen));
  } else if (unseen > 0 && data.feature_names.empty()) {
    throw InputError(fmt::format("{}: has {} columns with no names, but the fit has {}", source,
                                 names.size(), fit.coefficients.size()));
  }
  return matched;
}

}  // namespace
}  // namespace io

Fit match_columns(Fit fit, std::span<const std::string> feature_names,
                  std::span<const Category> categories) {
  io::adopt_columns(fit, {"the new data", feature_names, categories});
  return fit;
}

Array<double> predict_files(MPI_Comm communicator, const Fit& fit, const DataFiles& files) {
  const Communicator ranks(communicator);
  io::DataRequest request{files, &fit};
  request.split = Split::rows;
  const Dataset data = io::read_dataset(ranks, request);
  return agree(ranks, [&] {
    Array<double> fits = predict(io::match_to_files(fit, data, request), data.features);
    for (std::size_t i = 0; i < fits.size(); ++i) fits[i] += data.target[i];
    return fits;
  });
}

}  // namespace cleave
