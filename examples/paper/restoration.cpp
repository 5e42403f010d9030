#include "rivals.hpp"
#include "table.hpp"

namespace paper {
namespace {

/// |B|^2 for the differences of a large image.
constexpr double b2 = 8;

/// The parameters of section 7.2.
struct Setting {
  cleave::Restoration restoration;
  double rho0;
  double rho0_of_v2;
  double mu;            ///< Of scvx-PADMM.
  double tau;           ///< Of CP.
  double mu_of_cp = 0;  ///< 0 where the table has no accelerated CP.
};

// For TV-l1 and TV-l2 the paper gives no mu. They take that of inpainting, the other model with no
// strong convexity at all.
Setting setting_of(Model model, const Image& clean) {
  using cleave::Fidelity;
  using cleave::ImageTask;
  const auto denoising = [](Image noisy, Fidelity fidelity, double kappa) {
    return cleave::Restoration{MPI_COMM_SELF, ImageTask::denoise, std::move(noisy), fidelity,
                               kappa};
  };
  if (model == Model::rof)
    return {denoising(with_noise(clean, 0.1), Fidelity::squared, 16), b2, 0.3, 16, 0.01, 0.7 * 16};
  if (model == Model::tv_l1)
    return {denoising(with_salt_and_pepper(clean, 0.25), Fidelity::l1, 1.5), b2 / 4, 0.2, b2 / 4,
            0.02};
  if (model == Model::tv_l2) {
    // The paper's 280 is for 512 x 512, and a norm grows with the root of the number of pixels.
    const double kappa = 280.0 / 512 * std::sqrt(clean.values.size());
    return {denoising(with_noise(clean, 0.1), Fidelity::l2, kappa), b2, 0.1, b2 / 4, 0.02};
  }
  if (model == Model::deblur) {
    cleave::Restoration deblurring{MPI_COMM_SELF, ImageTask::deblur};
    deblurring.kappa = 720;
    deblurring.psf = motion_kernel(clean);
    deblurring.data = with_noise(blurred(clean, deblurring.psf), 0.01);
    return {deblurring, b2 / 2, 0.03, b2 / 2, 0.01, b2 / 2};
  }
  cleave::Restoration inpainting{MPI_COMM_SELF, ImageTask::inpaint, clean};
  inpainting.kappa = 32;
  // The paper's objective of the input is that of missing rows, not of scattered pixels.
  inpainting.mask = row_mask(clean, 0.2);
  for (std::size_t j = 0; j < clean.values.size(); ++j)
    inpainting.data.values[j] *= inpainting.mask.values[j];
  return {inpainting, std::sqrt(b2) / 2, 0.01, b2 / 4, 0.02};
}

}  // namespace

void run_restoration(Model model, const Image& clean, const std::filesystem::path& name) {
  const Setting setting = setting_of(model, clean);
  const cleave::Restoration& restoration = setting.restoration;
  const Trial trial{cleave::composite_of(restoration), std::sqrt(b2), restoration.data.values,
                    table_iterations};
  Table table(name, clean, "psnr,objective", [&](const Image& answer) {
    return Vector{cleave::psnr(MPI_COMM_SELF, answer, clean), trial.objective(answer.values)};
  });

  table.draw("damaged", table.add("input", [&] { return trial.start; }));
  const auto solve = [&](const cleave::Options& options) {
    return restore(restoration, options).image.values;
  };
  table.add_published(solve, setting.rho0, setting.rho0_of_v2, setting.mu / (4 * b2));
  // With the paper's rho0, the steps of v2 shrink before the darkest and brightest specks are gone.
  if (model == Model::tv_l1) {
    table.add("PADMM-v2 at rho0 0.05", [&] {
      return solve(published(cleave::Method::padmm, table_iterations, 0.05, cleave::Schedule::v2));
    });
  }
  const double mu = setting.mu_of_cp;
  table.add("CP", [&] { return chambolle_pock(trial, setting.tau); });
  if (mu > 0) table.add("scvx-CP", [&] { return chambolle_pock(trial, 1 / trial.norm, mu); });
  table.add("Ls-CP", [&] { return chambolle_pock_with_line_search(trial, setting.tau); });
  if (mu > 0)
    table.add("scvx-Ls-CP",
              [&] { return chambolle_pock_with_line_search(trial, 1 / trial.norm, mu); });
  table.add("ADMM", [&] { return admm(trial, 10); });
  table.draw("restored", table.add("auto", [&] { return restored_by_auto(restoration); }));
}

}  // namespace paper
