#pragma once

#include <optional>
#include <string>

#include "cleave/fit_file.hpp"
#include "io/result/image_record.hpp"
#include "io/result/solution_file.hpp"
#include "io/sizing.hpp"

// The answer as it goes to standard output. It depends on the record alone, so that `cleave show`
// repeats it exactly.
namespace cleave::cli {

/// What a dry run finds.
struct JobPlan {
  io::DataShape shape;
  std::optional<Split> split;  ///< Set for a fit. Otherwise the traffic is an upper bound.
  int ranks = 1;
  Sizing sizing;
  std::string_view parts = "blocks";  ///< What is divided if there is no split.
};

/// A summary and a table of coefficients, or of blocks.
[[nodiscard]] std::string text_report(const FitRecord& record);
[[nodiscard]] std::string text_report(const io::SolutionRecord& record);
[[nodiscard]] std::string text_report(const io::ImageRecord& record);
[[nodiscard]] std::string text_report(const JobPlan& plan);

/// One object on one line.
[[nodiscard]] std::string json_report(const FitRecord& record);
[[nodiscard]] std::string json_report(const io::SolutionRecord& record);
[[nodiscard]] std::string json_report(const io::ImageRecord& record);
[[nodiscard]] std::string json_report(const JobPlan& plan);

template <class Record>
[[nodiscard]] std::string report(const Record& record, bool as_json) {
  return as_json ? json_report(record) : text_report(record);
}

}  // namespace cleave::cli
