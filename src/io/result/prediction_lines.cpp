#include "io/result/prediction_lines.hpp"

#include <fmt/format.h>

#include <cmath>

#include "functions/elementary.hpp"
#include "io/text/tokens.hpp"

namespace cleave::io {
namespace {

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
