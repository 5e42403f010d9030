#include "cli/choice_flag.hpp"
#include "cli/commands.hpp"
#include "cli/image.hpp"

namespace cleave::cli {
namespace {

constexpr const char* image_examples =
    R"(Minimises kappa fidelity(K Y - c) + TV(Y) for each channel. Images are PNG, PGM, PPM or TIFF,
read into [0, 1], or the dataset /image of an HDF5 file.

Examples:
  cleave image denoise noisy.png -o clean.png
  cleave image denoise speckled.tif --fidelity l1 -o clean.tif
  cleave image deblur blurred.png --psf kernel.png -o sharp.png --tol 1e-4
  cleave image inpaint torn.png --mask known.png -o whole.png --tol 1e-4
  mpirun -n 8 cleave image reconstruct scan.h5 -o result.h5 --picture scan.png --tol 1e-4)";

/// Adds the command of a task, with the flags that all have. `add_own` adds the others.
template <class AddOwn>
void add_task(CLI::App& image, Job& job, ImageTask task, const std::string& description,
              const std::string& kappa, const AddOwn& add_own) {
  CLI::App& command = *image.add_subcommand(std::string(to_string(task)), description);
  ImageArguments& arguments = bind_job(command, job, run_image);
  arguments.task = task;
  command
      .add_option("IN", arguments.path,
                  task == ImageTask::reconstruct
                      ? "An HDF5 file with the complex /fourier, and /mask"
                      : "The image")
      ->type_name("")
      ->required();
  command.option_defaults()->group("Model");
  add_own(command, arguments);
  command.add_option("--kappa", arguments.kappa, "The weight of the data; " + kappa)
      ->type_name("K");
  const bool is_by_pixel = task == ImageTask::denoise || task == ImageTask::inpaint;
  add_choice(command, "--fidelity", arguments.fidelity,
             by_name(std::array{Fidelity::squared, Fidelity::l1, Fidelity::l2}),
             "How the distance from the data counts")
      ->group(is_by_pixel ? "Model" : "");
  add_solver_flags(command, arguments.solver);
  command.get_option("--output")
      ->type_name("OUT")
      ->description("A picture (.png, .pgm, .ppm, .tif), or a result (.h5)");
  command.add_option("--picture", arguments.picture, "Write a picture beside the result")
      ->type_name("FILE");
  command.add_option("--reference", arguments.reference, "Report the PSNR against this image")
      ->type_name("CLEAN");
}

}  // namespace

void add_image(CLI::App& program, Job& job) {
  CLI::App& image = *program.add_subcommand("image", "Restore an image by its total variation");
  image.footer(image_examples);
  add_task(image, job, ImageTask::denoise, "Remove noise",
           "by default 16, 1.5 for l1, and 0.55 sqrt(pixels) for l2",
           [](CLI::App& /*command*/, ImageArguments& /*arguments*/) {});
  add_task(image, job, ImageTask::deblur, "Undo a known blur", "by default 720",
           [](CLI::App& command, ImageArguments& arguments) {
             command.add_option("--psf", arguments.psf, "The blur of one point, as an image")
                 ->type_name("FILE")
                 ->required();
           });
  add_task(image, job, ImageTask::inpaint, "Fill in missing pixels",
           "by default 32, 4 for l1, and 1.5 sqrt(known pixels) for l2",
           [](CLI::App& command, ImageArguments& arguments) {
             command.add_option("--mask", arguments.mask, "An image that is 0 at missing pixels")
                 ->type_name("FILE")
                 ->required();
           });
  add_task(image, job, ImageTask::reconstruct,
           "Recover an image from some of its Fourier coefficients",
           "without it they are matched exactly", [](CLI::App& command, ImageArguments& arguments) {
             command.add_option("--mask", arguments.mask, "In place of the file's own /mask")
                 ->type_name("FILE");
           });
  image.require_subcommand(1);
}

}  // namespace cleave::cli
