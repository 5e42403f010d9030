#include "models/imaging/transform.hpp"

#include <array>

#include "kernels/spans.hpp"
#include "parallel/activity.hpp"
#include "parallel/agree.hpp"

namespace cleave::operators {

Transform::Transform(const Strips& strips, Kind kind)
    : strips_(strips),
      is_transposed_(strips.communicator.size() > 1),
      kept_columns_(kind == Kind::fourier ? strips.columns / 2 + 1 : strips.columns),
      padded_width_((kind == Kind::fourier ? 2 : 1) * kept_columns_ * strips.channels),
      scale_((kind == Kind::fourier ? 1 : 0.5) /
             std::sqrt(static_cast<double>(strips.rows) * strips.columns)),
      lines_(is_transposed_ ? own_block(strips.communicator, kept_columns_) : strips.own),
      line_size_(is_transposed_ ? strips.rows : kept_columns_) {
  fftw_mpi_init();
  MPI_Comm ranks = strips.communicator.handle();
  constexpr std::ptrdiff_t block = FFTW_MPI_DEFAULT_BLOCK;
  const std::array<std::ptrdiff_t, 2> sizes = {strips.rows, strips.columns};
  const std::array<std::ptrdiff_t, 2> kept = {strips.rows, kept_columns_};
  const Index numbers = padded_width_ / kept_columns_;
  std::ptrdiff_t unused = 0;
  const Index room = fftw_mpi_local_size_many_transposed(2, kept.data(), numbers, block, block,
                                                         ranks, &unused, &unused, &unused, &unused);
  agree(strips.communicator, [&] { buffer_.assign(room + 2, 0.0); });

  // Measured plans differ from run to run, and so would the rounding of a resumed solve.
  const unsigned out = FFTW_ESTIMATE | (is_transposed_ ? FFTW_MPI_TRANSPOSED_OUT : 0);
  const unsigned in = FFTW_ESTIMATE | (is_transposed_ ? FFTW_MPI_TRANSPOSED_IN : 0);
  double* real = buffer_.data();
  if (kind == Kind::fourier) {
    auto* complex = reinterpret_cast<fftw_complex*>(real);
    forward_.reset(fftw_mpi_plan_many_dft_r2c(2, sizes.data(), strips.channels, block, block, real,
                                              complex, ranks, out));
    inverse_.reset(fftw_mpi_plan_many_dft_c2r(2, sizes.data(), strips.channels, block, block,
                                              complex, real, ranks, in));
  } else {
    const auto plan = [&](fftw_r2r_kind cosine, unsigned flags) {
      return fftw_mpi_plan_many_r2r(2, sizes.data(), strips.channels, block, block, real, real,
                                    ranks, std::array{cosine, cosine}.data(), flags);
    };
    forward_.reset(plan(FFTW_REDFT10, out));
    inverse_.reset(plan(FFTW_REDFT01, in));
  }
  if (strips.communicator.any(!forward_ || !inverse_))
    throw Error("FFTW has no plan for an image of this size");
}

Transform::Frequency Transform::frequency_at(Index position) const {
  const Index line = lines_.begin + position / line_size_;
  const Index along = position % line_size_;
  return is_transposed_ ? Frequency{along, line} : Frequency{line, along};
}

Transform::Place Transform::place_of(Frequency frequency) const {
  if (!is_transposed_) return {0, frequency.row * line_size_ + frequency.column};
  const Index block = block_size(kept_columns_, strips_.communicator.size());
  return {static_cast<int>(frequency.column / block),
          frequency.column % block * line_size_ + frequency.row};
}

void Transform::forward(ConstSpan image) {
  const Timed timed(Activity::kernels);
  for (Index row = 0; row < strips_.own.size(); ++row) {
    for_each_index(strips_.width(),
                   [scale = scale_, from = &image[row * strips_.width()],
                    to = &buffer_[row * padded_width_]](Index j) { to[j] = scale * from[j]; });
  }
  if (is_transposed_) count_collective(std::ssize(image) * Index{sizeof(double)});
  fftw_execute(forward_.get());
}

void Transform::inverse(Span image) {
  const Timed timed(Activity::kernels);
  if (is_transposed_) count_collective(std::ssize(image) * Index{sizeof(double)});
  fftw_execute(inverse_.get());
  for (Index row = 0; row < strips_.own.size(); ++row) {
    for_each_index(strips_.width(),
                   [scale = scale_, from = &buffer_[row * padded_width_],
                    to = &image[row * strips_.width()]](Index j) { to[j] = scale * from[j]; });
  }
}

}  // namespace cleave::operators
