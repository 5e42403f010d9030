#include "pictures.hpp"

#include <algorithm>
#include <array>
#include <iostream>
#include <numbers>
#include <random>
#include <set>

namespace paper {
namespace {

struct Ellipse {
  double brightness;
  double half_width;
  double half_height;
  double x;
  double y;
  double degrees;

  [[nodiscard]] bool contains(double at_x, double at_y) const {
    const double cosine = std::cos(degrees * std::numbers::pi / 180);
    const double sine = std::sin(degrees * std::numbers::pi / 180);
    return std::hypot((cosine * (at_x - x) + sine * (at_y - y)) / half_width,
                      (cosine * (at_y - y) - sine * (at_x - x)) / half_height) <= 1;
  }
};

constexpr std::array<Ellipse, 10> head = {{{1, 0.69, 0.92, 0, 0, 0},
                                           {-0.8, 0.6624, 0.874, 0, -0.0184, 0},
                                           {-0.2, 0.11, 0.31, 0.22, 0, -18},
                                           {-0.2, 0.16, 0.41, -0.22, 0, 18},
                                           {0.1, 0.21, 0.25, 0, 0.35, 0},
                                           {0.1, 0.046, 0.046, 0, 0.1, 0},
                                           {0.1, 0.046, 0.046, 0, -0.1, 0},
                                           {0.1, 0.046, 0.023, -0.08, -0.605, 0},
                                           {0.1, 0.023, 0.023, 0, -0.606, 0},
                                           {0.1, 0.023, 0.046, 0.06, -0.605, 0}}};

Image blank(Index rows, Index columns) {
  return {.rows = rows, .columns = columns, .values = Vector(rows * columns, 0.0), .bits = 8};
}

Image in_grey(const Image& image) {
  Image grey = blank(image.rows, image.columns);
  for (Index k = 0; k < std::ssize(image.values); ++k)
    grey.values[k / image.channels] += image.values[k] / image.channels;
  return grey;
}

}  // namespace

Image phantom(Index size) {
  Image image = blank(size, size);
  for (Index k = 0; k < size * size; ++k) {
    const Index row = k / size;
    const double x = (2.0 * (k % size) + 1) / size - 1;
    const double y = 1 - (2.0 * row + 1) / size;
    for (const Ellipse& ellipse : head)
      image.values[k] += ellipse.contains(x, y) ? ellipse.brightness : 0;
  }
  return image;
}

std::map<std::string, Image> read_folder(const std::filesystem::path& folder, bool is_vocal) {
  const std::set<std::filesystem::path> paths(std::filesystem::directory_iterator(folder), {});
  std::map<std::string, Image> images;
  for (const std::filesystem::path& path : paths) {
    try {
      Image image = in_grey(cleave::read_image(MPI_COMM_SELF, path));
      for (const auto& [name, other] : images) {
        if (other.values == image.values)
          throw cleave::InputError(path.string() + ": repeats " + name);
      }
      images[path.filename()] = std::move(image);
    } catch (const cleave::InputError& error) {
      if (is_vocal) std::cerr << "Left out " << error.what() << '\n';
    }
  }
  return images;
}

Image with_noise(Image image, double deviation) {
  std::mt19937_64 random(2);
  std::normal_distribution<double> noise(0, deviation);
  for (double& value : image.values) value = std::clamp(value + noise(random), 0.0, 1.0);
  return image;
}

Image with_salt_and_pepper(Image image, double share) {
  std::mt19937_64 random(3);
  std::uniform_real_distribution<double> uniform;
  for (double& value : image.values) {
    const double drawn = uniform(random);
    if (drawn < share) value = drawn < share / 2 ? 0 : 1;
  }
  return image;
}

cleave::DenseMatrix motion_kernel(const Image& image) {
  const Index side = std::min<Index>(21, 1 + std::min(image.rows, image.columns) / 8);
  cleave::DenseMatrix kernel{side, side, Vector(side * side, 0.0)};
  for (Index i = 0; i < side; ++i) kernel.row(i)[side - 1 - i] = 1.0 / side;
  return kernel;
}

Image blurred(const Image& image, const cleave::DenseMatrix& kernel) {
  const Index rows = image.rows;
  const Index columns = image.columns;
  Image result = blank(rows, columns);
  for (Index k = 0; k < std::ssize(kernel.values); ++k) {
    if (kernel.values[k] == 0) continue;
    const Index down = rows + k / kernel.columns - kernel.rows / 2;
    const Index across = columns + k % kernel.columns - kernel.columns / 2;
    for (Index pixel = 0; pixel < rows * columns; ++pixel) {
      result.values[(pixel / columns + down) % rows * columns + (pixel + across) % columns] +=
          kernel.values[k] * image.values[pixel];
    }
  }
  return result;
}

Image row_mask(Image image, double share) {
  std::mt19937_64 random(4);
  std::vector<Index> rows(image.rows);
  std::iota(rows.begin(), rows.end(), 0);
  std::ranges::shuffle(rows, random);
  for (Index k = 0; k < image.rows; ++k)
    std::fill_n(&image.values[rows[k] * image.columns], image.columns,
                k < share * image.rows ? 1 : 0);
  return image;
}

// Sampling without replacement keeps the least of exponential draws over the weights. Here a weight
// is 1 / |frequency|^2.
Image frequency_mask(Image image, double share) {
  std::mt19937_64 random(5);
  std::exponential_distribution<double> exponential;
  const auto frequency = [](Index k, Index size) { return std::min(k, size - k) / (1.0 * size); };
  for (Index k = 0; k < std::ssize(image.values); ++k) {
    const double radius = std::hypot(frequency(k / image.columns, image.rows),
                                     frequency(k % image.columns, image.columns));
    image.values[k] = exponential(random) * radius * radius;
  }
  Vector keys = image.values;
  std::ranges::sort(keys);
  const double last_key = keys[static_cast<Index>(share * (std::ssize(keys) - 1))];
  for (double& value : image.values) value = value <= last_key ? 1 : 0;
  return image;
}

}  // namespace paper
