#include "cli/choice_flag.hpp"
#include "cli/commands.hpp"
#include "io/data/synthetic_file.hpp"
#include "io/destination.hpp"
#include "io/overwriting.hpp"

namespace cleave::cli {
namespace {

constexpr const char* generate_examples =
    R"(The file holds /X, /y = X b + noise or for logistic its sign, and b as /true_coefficients. The
entries of X and b are standard Gaussian. The data is the same for any number of ranks.

Examples:
  mpirun -n 8 cleave generate lad --rows 2000000 --columns 100 -o dense.h5
  cleave generate logistic --rows 100000 --columns 50 -o classes.h5
  cleave generate lad --rows 200000 --columns 20000 --density 0.001 -o sparse.h5
  cleave generate lad --rows 2000 --columns 700 --support 100 --unit-columns \
      --noise laplace --noise-scale 0.01 -o paper.h5)";

struct GenerateArguments {
  models::Recipe recipe;
  std::string output;
};

ExitCode run_generate(const Communicator& communicator, const GenerateArguments& arguments) {
  const io::Destination destination(communicator, arguments.output);
  io::refuse_to_replace_data(communicator, arguments.output, {}, io::data_format);
  const models::SyntheticData data(communicator, arguments.recipe);
  destination.replace(
      [&](const std::string& path) { io::write_synthetic(communicator, path, data); });
  return ExitCode::success;
}

void add_matrix_flags(CLI::App& command, models::Recipe& recipe) {
  command.add_option("--rows", recipe.rows, "Rows of X")->type_name("N")->required();
  command.add_option("--columns", recipe.columns, "Columns of X")->type_name("P")->required();
  command.add_option("--seed", recipe.seed, "Another seed gives other data")
      ->type_name("S")
      ->capture_default_str();
  command.add_option("--density", recipe.density, "Make X sparse, with this share of nonzeros")
      ->type_name("D");
  command.add_option("--correlation", recipe.correlation, "Correlate columns i and j by R^|i - j|")
      ->type_name("R");
  command.add_flag("--unit-columns", recipe.unit_columns, "Scale each column of X to norm 1");
  command.add_option("--support", recipe.support, "Make all but K true coefficients zero")
      ->type_name("K");
}

/// Returns the recipe that the new command will follow.
models::Recipe& add_generator(CLI::App& command, Job& job) {
  GenerateArguments& arguments = bind_job(command, job, run_generate);
  add_matrix_flags(command, arguments.recipe);
  command.add_option("--noise-scale", arguments.recipe.noise_scale, "Multiply the noise by this")
      ->type_name("SIGMA")
      ->capture_default_str();
  command.add_option("-o,--output", arguments.output, "The file to write")
      ->type_name("FILE.h5")
      ->required();
  return arguments.recipe;
}

}  // namespace

void add_generate(CLI::App& program, Job& job) {
  using models::Noise;
  CLI::App& generate = *program.add_subcommand("generate", "Write random test data");
  generate.footer(generate_examples);
  CLI::App& lad = *generate.add_subcommand("lad", "A linear model with heavy-tailed noise");
  CLI::App& logistic =
      *generate.add_subcommand("logistic", "Labels 1 and -1 from a logistic model");
  generate.require_subcommand(1);

  add_choice(
      lad, "--noise", add_generator(lad, job).noise,
      {{"student", Noise::student}, {"laplace", Noise::laplace}, {"gaussian", Noise::gaussian}},
      "The distribution; Student's t has 3 degrees of freedom");
  add_generator(logistic, job).noise = Noise::logistic;
}

}  // namespace cleave::cli
