#include "cli/data_flags.hpp"

#include "cli/choice_flag.hpp"

namespace cleave::cli {

void add_file_flags(CLI::App& command, io::DataRequest& data) {
  using io::Format;
  command
      .add_option("DATA", data.paths,
                  "CSV, TSV, LIBSVM, Matrix Market or HDF5 files: "
                  "consecutive rows of one data set")
      ->type_name("")
      ->required();
  command.option_defaults()->group("Data");
  add_choice(command, "--format", data.format,
             {{"auto", std::nullopt},
              {"csv", Format::csv},
              {"tsv", Format::tsv},
              {"libsvm", Format::libsvm},
              {"matrix-market", Format::matrix_market},
              {"hdf5", Format::hdf5}},
             "The format of the files");
  add_choice(command, "--missing", data.refuse_missing, {{"drop", false}, {"error", true}},
             "What to do about a row with a missing value");
}

void add_column_flags(CLI::App& command, io::DataRequest& data) {
  command.add_option("--target", data.target, "The column to predict")->type_name("COL");
  command.add_option("--weights", data.weights, "The column of row weights")->type_name("COL");
  command.add_option("--drop", data.drop, "Columns to leave out")
      ->type_name("A,B")
      ->delimiter(',')
      ->allow_extra_args(false);
  command.add_option("--rhs", data.rhs, "The target, for a Matrix Market matrix")
      ->type_name("FILE");
  add_choice(command, "--split", data.split,
             {{"auto", std::nullopt},
              {"rows", Split::rows},
              {"columns", Split::columns},
              {"consensus", Split::consensus}},
             "How the ranks divide the work");
}

}  // namespace cleave::cli
