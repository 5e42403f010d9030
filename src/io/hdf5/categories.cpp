#include "io/hdf5/categories.hpp"

#include <fmt/core.h>

#include "io/hdf5/storage_check.hpp"

namespace cleave::io::hdf5 {

void write_categories(Output& file, std::span<const Category> categories) {
  for (std::size_t k = 0; k < categories.size(); ++k) {
    const std::string path = fmt::format("/categories/{}", k);
    file.write_strings(path, categories[k].levels);
    file.set_attribute(path, "column", categories[k].column);
  }
}

std::vector<Category> read_categories(const Input& root) {
  std::vector<Category> categories;
  const auto next_path = [&] { return fmt::format("categories/{}", categories.size()); };
  while (root.has(next_path())) {
    const Input levels = fully_written(root.at(next_path()));
    categories.push_back({levels.text_attribute("column"), levels.read_strings()});
    if (categories.back().levels.empty()) levels.refuse("there are no levels");
  }
  return categories;
}

}  // namespace cleave::io::hdf5
