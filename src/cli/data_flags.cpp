#include "cli/data_flags.hpp"

#include "cli/choice_flag.hpp"

namespace cleave::cli {
namespace {

void add_names(CLI::App& command, const char* flag, std::vector<std::string>& names,
               const char* description) {
  command.add_option(flag, names, description)
      ->type_name("A,B")
      ->delimiter(',')
      ->allow_extra_args(false);
}

void add_table_flags(CLI::App& command, TableOptions& table) {
  const auto add_guess = [&](const char* flag, std::optional<bool>& value,
                             const char* description) {
    add_choice(command, flag, value, {{"auto", std::nullopt}, {"yes", true}, {"no", false}},
               description);
  };
  command.option_defaults()->group("CSV and TSV");
  add_choice(command, "--separator", table.separator,
             {{"auto", std::nullopt},
              {"comma", ','},
              {"semicolon", ';'},
              {"tab", '\t'},
              {"space", ' '},
              {"bar", '|'}},
             "What stands between cells");
  add_choice(command, "--decimal", table.decimal_mark,
             {{"auto", std::nullopt}, {"point", '.'}, {"comma", ','}},
             "The decimal mark; the other one sets thousands apart");
  add_guess("--header", table.has_header, "Whether the first row names the columns");
  add_guess("--row-names", table.has_row_names, "Whether the first column names the rows");
  add_guess("--comments", table.has_comments, "Whether a line that starts with # is a comment");
  add_guess("--footer", table.has_footer,
            "Whether to leave the last row out, such as one of totals; no keeps every row");
  command.add_option("--skip", table.skip, "The number of lines above the table")
      ->type_name("N")
      ->check([](const std::string& text) {
        return text.starts_with('-') ? "must not be negative" : "";
      });
  command.add_option("--encoding", table.encoding, "A name that iconv knows, such as latin2")
      ->type_name("NAME");
  add_names(command, "--na", table.missing_marks,
            "The marks of a missing value, in place of NA and the like; numbers match by value");
}

void add_hdf5_flags(CLI::App& command, DataFiles& data) {
  command.option_defaults()->group("HDF5");
  command.add_option("--matrix", data.matrix, "The matrix, in place of /X")->type_name("PATH");
  command.add_option("--names", data.names, "Its columns' names, in place of /feature_names")
      ->type_name("PATH");
  command.add_flag_callback(
      "--transpose", [&data] { data.transpose = true; },
      "The matrix is stored transposed, as R saves it");
  command.add_flag_callback(
      "--no-transpose", [&data] { data.transpose = false; }, "It is not, even if MATLAB saved it");
}

}  // namespace

void add_file_flags(CLI::App& command, DataFiles& data) {
  command
      .add_option("DATA", data.paths,
                  "CSV, TSV, LIBSVM, Matrix Market or HDF5 files: "
                  "consecutive rows of one data set")
      ->type_name("")
      ->required();
  command.option_defaults()->group("Data");
  add_choice(command, "--format", data.format,
             {{"auto", std::nullopt},
              {"csv", DataFormat::csv},
              {"tsv", DataFormat::tsv},
              {"libsvm", DataFormat::libsvm},
              {"matrix-market", DataFormat::matrix_market},
              {"hdf5", DataFormat::hdf5}},
             "The format of the files");
  add_choice(command, "--missing", data.refuse_missing, {{"drop", false}, {"error", true}},
             "What to do about a row with a missing value");
  add_table_flags(command, data.table);
  add_hdf5_flags(command, data);
}

void add_column_flags(CLI::App& command, DataFiles& data) {
  command.option_defaults()->group("Data");
  command.add_option("--target", data.target, "The column to predict")->type_name("COL");
  command.add_option("--weights", data.weights, "The column of row weights")->type_name("COL");
  add_names(command, "--drop", data.drop, "Columns to leave out");
  add_names(command, "--categorical", data.categorical, "Columns whose numbers are levels");
  add_names(command, "--absorb", data.absorb,
            "Factors with any number of levels, whose effects are not penalised or listed");
  command.add_option("--rhs", data.rhs, "The target, for a Matrix Market matrix")
      ->type_name("FILE");
}

}  // namespace cleave::cli
