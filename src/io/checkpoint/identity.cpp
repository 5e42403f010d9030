#include "io/checkpoint/identity.hpp"

#include "io/checkpoint/fingerprint.hpp"
#include "parallel/option_names.hpp"

// The keys are part of the file format, which spells them like the command's flags. Messages show
// the option's name in their place.
namespace cleave::io {

std::vector<IdentityEntry> identity_of(const Options& options) {
  return {
      {"--tol", option_name("Options::tolerance"), fmt::to_string(options.tolerance)},
      {"--method", option_name("Options::method"), std::string(to_string(options.method))},
      {"--polish", option_name("Options::polish"), options.polish ? "on" : "off"},
      {"--as-published", option_name("Options::as_published"), options.as_published ? "given" : ""},
      {"--rho0", option_name("Options::rho0"), if_given(options.rho0)},
      {"--mu", option_name("Options::mu"), if_given(options.mu)},
      {"--schedule", option_name("Options::schedule"), std::string(to_string(options.schedule))},
      {"--final-step", option_name("Options::final_step"),
       std::string(to_string(options.final_step))}};
}

std::vector<IdentityEntry> identity_of(const Communicator& communicator, const DataFiles& data) {
  const TableOptions& table = data.table;
  return {
      {data_key, data_key, fingerprint(communicator, data.all_paths())},
      {"--split", option_name("DataFiles::split"),
       std::string(data.split ? to_string(*data.split) : "auto")},
      {"--target", option_name("DataFiles::target"), if_given(data.target)},
      {"--weights", option_name("DataFiles::weights"), if_given(data.weights)},
      {"--drop", option_name("DataFiles::drop"), comma_list(data.drop)},
      {"--categorical", option_name("DataFiles::categorical"), comma_list(data.categorical)},
      {"--absorb", option_name("DataFiles::absorb"), comma_list(data.absorb)},
      {"--matrix", option_name("DataFiles::matrix"), if_given(data.matrix)},
      {"--names", option_name("DataFiles::names"), if_given(data.names)},
      {"--format tsv", option_name("DataFiles::format = DataFormat::tsv"),
       data.format == DataFormat::tsv ? "given" : ""},
      {"--transpose", option_name("DataFiles::transpose"), if_given(data.transpose)},
      {"--separator", option_name("TableOptions::separator"), if_given(table.separator)},
      {"--decimal", option_name("TableOptions::decimal_mark"), if_given(table.decimal_mark)},
      {"--header", option_name("TableOptions::has_header"), if_given(table.has_header)},
      {"--row-names", option_name("TableOptions::has_row_names"), if_given(table.has_row_names)},
      {"--comments", option_name("TableOptions::has_comments"), if_given(table.has_comments)},
      {"--footer", option_name("TableOptions::has_footer"), if_given(table.has_footer)},
      {"--skip", option_name("TableOptions::skip"), if_given(table.skip)},
      {"--encoding", option_name("TableOptions::encoding"), table.encoding},
      {"--na", option_name("TableOptions::missing_marks"), comma_list(table.missing_marks)}};
}

}  // namespace cleave::io
