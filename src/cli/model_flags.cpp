#include "cli/model_flags.hpp"

#include <fmt/core.h>

#include "cleave/fit_path.hpp"
#include "cli/choice_flag.hpp"
#include "io/names.hpp"

namespace cleave::cli {

std::vector<Model> ModelFlags::path() const {
  const auto require = [this](bool is_given, std::string_view flag, Loss loss) {
    if (!is_given || model.loss == loss) return;
    throw InputError(fmt::format("{} needs --loss {}, but the loss is {}", flag, to_string(loss),
                                 to_string(model.loss)));
  };
  require(!taus.empty(), "--tau", Loss::quantile);
  require(delta.has_value(), "--delta", Loss::huber);

  Model base = model;
  base.delta = delta.value_or(model.delta);
  return model_grid(base, taus, l1s);
}

void add_model_flags(CLI::App& command, ModelFlags& flags) {
  Model& model = flags.model;
  const auto add_list = [&](const char* flag, std::vector<double>& values,
                            const char* description) {
    return command.add_option(flag, values, description)->delimiter(',')->allow_extra_args(false);
  };
  command.option_defaults()->group("Model");
  add_choice(command, "--loss", model.loss, by_name(all_losses()), "The loss of a row");
  add_list("--tau", flags.taus, "The quantile, strictly between 0 and 1; a list fits each")
      ->type_name("T,...")
      ->default_str(fmt::to_string(model.tau));
  command.add_option("--delta", flags.delta, "The residual at which the Huber loss turns straight")
      ->type_name("D")
      ->default_str(fmt::to_string(model.delta));
  add_list("--l1", flags.l1s, "Add the penalty K |y|_1; a list fits each")->type_name("K,...");
  command.add_option("--l2", model.l2, "Add the penalty K |y|^2 / 2")->type_name("K");
  command.add_flag_callback(
      "--no-intercept", [&model] { model.intercept = false; }, "Fit through the origin");
}

}  // namespace cleave::cli
