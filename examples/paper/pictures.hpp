#pragma once

#include <filesystem>
#include <map>

#include "vectors.hpp"

// Grey images on one rank, and seeded ways to damage them.
namespace paper {

using cleave::Image;

/// Shepp and Logan's head, with Toft's contrasts.
[[nodiscard]] Image phantom(Index size);

/// The folder's images in grey, by file name. Says which files it leaves out if `is_vocal`: those
/// that are no images, and those that repeat another.
[[nodiscard]] std::map<std::string, Image> read_folder(const std::filesystem::path& folder,
                                                       bool is_vocal);

/// With normal noise, and clipped to [0, 1].
[[nodiscard]] Image with_noise(Image image, double deviation);

/// With this share of the pixels made black or white.
[[nodiscard]] Image with_salt_and_pepper(Image image, double share);

/// A diagonal motion over 30 pixels, or as much of it as suits a small image.
[[nodiscard]] cleave::DenseMatrix motion_kernel(const Image& image);

/// By periodic convolution.
[[nodiscard]] Image blurred(const Image& image, const cleave::DenseMatrix& kernel);

/// A mask of the image's size that holds this share of its rows.
[[nodiscard]] Image row_mask(Image image, double share);

/// A mask that holds this share of the frequencies, and low ones more often.
[[nodiscard]] Image frequency_mask(Image image, double share);

}  // namespace paper
