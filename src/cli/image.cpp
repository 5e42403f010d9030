#include "cli/image.hpp"

#include <fmt/core.h>

#include "cli/answer.hpp"
#include "cli/console.hpp"
#include "cli/dry_run.hpp"
#include "cli/log.hpp"
#include "io/checkpoint/identity.hpp"
#include "io/image/image_file.hpp"
#include "io/image/image_result.hpp"
#include "models/imaging/sizing.hpp"
#include "models/imaging/validation.hpp"
#include "parallel/agree.hpp"

namespace cleave::cli {
namespace {

Restoration read_restoration(const Communicator& communicator, const ImageArguments& arguments,
                             const io::hdf5::Listener& listener) {
  Restoration restoration{
      communicator.handle(), arguments.task,
      io::read_image(communicator, arguments.path, arguments.dataset(), listener),
      arguments.fidelity, arguments.kappa};
  const std::string mask = arguments.mask.value_or(arguments.path);
  if (arguments.task == ImageTask::reconstruct && restoration.data.channels == 2 &&
      !arguments.mask) {
    restoration.mask = io::read_image(communicator, mask, "/mask", listener);
  } else if (arguments.mask) {
    restoration.mask = io::read_image(communicator, mask, "mask", listener);
  }
  if (arguments.psf) restoration.psf = io::read_psf(communicator, *arguments.psf, listener);
  imaging::check_restoration(restoration, {.data = arguments.path + ": the data",
                                           .mask = mask + ": the mask",
                                           .psf = arguments.psf.value_or("") + ": the kernel"});
  return restoration;
}

ExitCode dry_run_image(const Communicator& communicator, const ImageArguments& arguments) {
  const Image shape =
      imaging::answer_shape({.task = arguments.task,
                             .data = io::read_image(communicator, arguments.path,
                                                    arguments.dataset(), {}, io::Share::none)});
  const int ranks = arguments.solver.ranks.value_or(communicator.size());
  const Sizing sizing =
      imaging::needs_of(arguments.task, shape, arguments.solver.options.method, ranks);
  return print_plan(
      communicator,
      {.shape = {shape.rows, shape.columns}, .ranks = ranks, .sizing = sizing, .parts = "strips"},
      arguments.solver);
}

bool is_result(const std::string& path) {
  return io::format_named_by(path) == io::ImageFormat::hdf5;
}

/// Throws InputError unless the names of the output files say what to write.
void check_outputs(const ImageArguments& arguments, const Log& log) {
  const std::optional<std::string>& output = arguments.solver.output;
  const std::optional<std::string>& checkpoint = arguments.solver.checkpoint;
  if (output && !io::format_named_by(*output)) {
    throw InputError(fmt::format(
        "cannot write {}: its name must end in .png, .pgm, .ppm or .tif, or in .h5 for a result",
        *output));
  }
  if (arguments.picture && (!output || !is_result(*output)))
    throw InputError("--picture goes with -o RESULT.h5; for a picture alone, give its name to -o");
  if (arguments.picture && checkpoint &&
      io::file_named_by(*arguments.picture) == io::file_named_by(*checkpoint))
    throw InputError("--checkpoint and --picture both name " + *arguments.picture);
  if (!output) log.message(Severity::warning, "without -o, the image is not kept");
}

}  // namespace

ExitCode run_image(const Communicator& communicator, const ImageArguments& arguments) {
  const SolverFlags& flags = arguments.solver;
  Log log(communicator, flags.quiet);
  Options options = log.attached_to(flags.checked_options());
  if (flags.dry_run) return dry_run_image(communicator, arguments);
  agree(communicator, [&] { check_outputs(arguments, log); });
  std::vector<std::string> kept = arguments.inputs();
  if (arguments.reference) kept.push_back(*arguments.reference);
  if (flags.warm_start && !is_result(*flags.warm_start)) kept.push_back(*flags.warm_start);
  Answer answer(
      communicator, flags, kept,
      flags.output && is_result(*flags.output) ? Answer::Kept::result : Answer::Kept::picture);
  std::optional<io::Destination> beside;
  if (arguments.picture) beside.emplace(communicator, *arguments.picture, kept);
  options.checkpoint =
      flags.open_checkpoint(communicator, arguments.inputs(),
                            {{"the command", fmt::format("image {}", to_string(arguments.task))},
                             {"--fidelity", std::string(to_string(arguments.fidelity))},
                             {"--kappa", io::if_given(arguments.kappa)}});

  const Restoration restoration = read_restoration(communicator, arguments, options.on_message);
  const Image shape = imaging::answer_shape(restoration);
  const std::string picture = arguments.picture.value_or(flags.output.value_or(".h5"));
  const bool draws = beside || (flags.output && !is_result(picture));
  const io::ImageFormat format =
      draws ? io::picture_format(picture, shape.channels) : io::ImageFormat::hdf5;
  std::optional<Image> reference;
  if (arguments.reference) {
    reference = io::read_image(communicator, *arguments.reference, "image", options.on_message);
    imaging::check_alike(communicator, *reference, *arguments.reference + ": the reference", shape);
  }
  std::optional<Restored> start;
  if (flags.warm_start) {
    start = io::read_image_start(communicator, *flags.warm_start, options.on_message);
    imaging::check_alike(communicator, start->image, *flags.warm_start + ": the warm start", shape);
  }
  log.message(Severity::note,
              fmt::format("Read {} and {} with {}, over {}.", counted(shape.rows, "row"),
                          counted(shape.columns, "column"), counted(shape.channels, "channel"),
                          counted(communicator.size(), "rank")));
  answer.note_reading_done();

  Restored restored = start ? restore(restoration, options, *start) : restore(restoration, options);
  answer.stamp(restored.summary);
  log.finish();
  if (flags.verbose) log.break_down(restored.summary);
  io::ImageRecord record{restored.summary,
                         std::string(to_string(arguments.task)),
                         std::string(to_string(arguments.fidelity)),
                         restored.kappa,
                         shape.rows,
                         shape.columns,
                         shape.channels};
  if (reference) record.psnr = psnr(communicator.handle(), restored.image, *reference);

  if (draws && communicator.any(std::ranges::any_of(restored.image.values, [](double value) {
        return std::abs(value - 0.5) > 1.5;
      })))
    log.message(Severity::warning,
                "the picture clips values far outside [0, 1]; an .h5 result keeps them");
  const auto draw = [&](const std::string& path) {
    io::write_picture(communicator, restored.image, format, path);
  };
  answer.deliver(record, [&](const std::string& path) {
    draws && !beside ? draw(path)
                     : io::write_image_result(communicator, path, record, restored, options);
  });
  if (beside) beside->replace(draw);
  return exit_code_for(restored.summary.status);
}

}  // namespace cleave::cli
