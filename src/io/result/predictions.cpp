#include "io/result/predictions.hpp"

#include <fmt/format.h>

#include <cmath>
#include <unordered_map>

#include "functions/elementary.hpp"
#include "io/data/readers.hpp"
#include "io/result/restated_fit.hpp"
#include "io/text/tokens.hpp"
#include "io/wording.hpp"
#include "parallel/agree.hpp"

namespace cleave::io {
namespace {

/// The fit's coefficients for the data's columns. `omits_zeros` says that the format has no names
/// for columns of zeros at its end.
std::vector<double> coefficients_for(const Fit& fit, const Dataset& data,
                                     const DataRequest& request, bool omits_zeros) {
  std::unordered_map<std::string, double> unmatched;
  for (std::size_t j = 0; j < fit.coefficients.size(); ++j)
    unmatched[fit.feature_names[j]] = fit.coefficients[j];
  std::vector<double> coefficients;
  Index extra = 0;
  for (Index j = 0; j < column_count(data.features); ++j) {
    const auto found = unmatched.extract(data.feature_names.empty() ? std::to_string(j + 1)
                                                                    : data.feature_names[j]);
    coefficients.push_back(found ? found.mapped() : 0);
    extra += found ? 0 : 1;
  }
  for (const std::string& name : fit.feature_names) {
    Index index = 0;
    if (!unmatched.contains(name) || (omits_zeros && parse_count(name, index))) continue;
    throw InputError(fmt::format("{}: there is no column {}, which the fit uses",
                                 describe_files(request), excerpt(name)));
  }
  if (extra > 0 && omits_zeros) {
    report(request, Severity::warning,
           fmt::format("{}: features that the fit has not seen are ignored ({} of them)",
                       describe_files(request), extra));
  } else if (extra > 0 && data.feature_names.empty()) {
    throw InputError(fmt::format("{}: has {} columns with no names, but the fit has {}",
                                 describe_files(request), coefficients.size(),
                                 fit.coefficients.size()));
  }
  return coefficients;
}

/// A CSV cell that a spreadsheet shows as this text, and never runs as a formula.
std::string text_cell(std::string_view text) {
  const bool may_run = !is_number(text) && !text.empty() &&
                       std::string_view("=+-@\t\r\n").find(text.front()) != std::string_view::npos;
  std::string cell = may_run ? "'" : "";
  for (const char byte : text) cell.append(byte == '"' ? 2 : 1, byte);
  // Some spreadsheets split at semicolons or tabs.
  return may_run || text.find_first_of(",;\"\t\r\n") != std::string_view::npos ? '"' + cell + '"'
                                                                               : cell;
}

}  // namespace

Array<double> predict_files(const Communicator& communicator, DataRequest request, const Fit& fit) {
  request.fit = &fit;
  request.split = Split::rows;
  const Dataset data = read_dataset(communicator, request);
  return agree(communicator, [&] {
    const bool is_libsvm = std::ranges::any_of(request.paths, [&](const std::string& path) {
      return (request.format ? request.format : detect_format(path, request.table.encoding)) ==
             Format::libsvm;
    });
    Fit matched = fit;
    restate_in_levels(
        matched, data.categories, [&](const std::string& column, const std::string& level) {
          throw InputError(fmt::format("{}: column {}: the fit has not seen the level {}",
                                       describe_files(request), excerpt(column), excerpt(level)));
        });
    matched.coefficients = coefficients_for(matched, data, request, is_libsvm);
    matched.feature_names.clear();
    Array<double> fits = predict(matched, data.features);
    for (std::size_t i = 0; i < fits.size(); ++i)
      fits[i] = data.target[i] == 0 ? fits[i] : std::nan("");
    return fits;
  });
}

std::string prediction_lines(const FitRecord& record, ConstSpan fits, bool with_header) {
  const bool is_logistic = record.model.loss == Loss::logistic;
  const bool has_labels = is_classifier(record.model.loss);
  std::vector<std::string> labels = record.fit.labels;
  for (std::string& label : labels) label = text_cell(label);

  std::string text;
  if (with_header)
    text = has_labels ? fmt::format("prediction,{}\n", is_logistic ? "probability" : "score")
                      : "prediction\n";
  for (const double fit : fits) {
    if (std::isnan(fit)) {
      text += has_labels ? "NA,NA\n" : "NA\n";
    } else if (has_labels) {
      fmt::format_to(std::back_inserter(text), "{},{}\n", labels[fit > 0 ? 1 : 0],
                     is_logistic ? functions::sigmoid(fit) : fit);
    } else {
      fmt::format_to(std::back_inserter(text), "{}\n", fit);
    }
  }
  return text;
}

}  // namespace cleave::io
