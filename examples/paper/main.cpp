// Usage: paper OUT SIZE [FOLDER]
// Runs section 7 on a phantom of SIZE x SIZE and on the folder's images, and writes to the folder
// OUT. The LAD instances shrink with a SIZE below 512. The ranks take turns at whole experiments.

#include <iostream>

#include "experiments.hpp"
#include "pictures.hpp"

namespace paper {
namespace {

void run_all(const std::filesystem::path& out, Index size, const char* folder) {
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (size < 16 || size > 4096) throw cleave::InputError("the size must be from 16 to 4096");
  std::map<std::string, Image> images;
  if (folder != nullptr) images = read_folder(folder, rank == 0);
  images["phantom"] = phantom(size);
  std::filesystem::create_directories(out);

  int turn = 0;
  const auto in_turn = [&](const std::string& name, const auto& experiment, const auto&... inputs) {
    if (turn++ % ranks != rank) return;
    std::cerr << "Running " + name + '\n';
    experiment(inputs..., out / name);
  };
  const Index columns = 700 * std::min<Index>(size, 512) / 512;
  in_turn("independent.lad", run_lad, columns, 0.0);
  in_turn("correlated.lad", run_lad, columns, 0.5);
  for (const auto& [name, image] : images) in_turn(name + ".sensing", run_sensing, image);
  for (const auto& [suffix, model] :
       {std::pair(".deblur", Model::deblur), std::pair(".rof", Model::rof),
        std::pair(".tv-l1", Model::tv_l1), std::pair(".tv-l2", Model::tv_l2),
        std::pair(".inpaint", Model::inpaint)}) {
    for (const auto& [name, image] : images) in_turn(name + suffix, run_restoration, model, image);
  }
}

}  // namespace
}  // namespace paper

int main(int count, char** arguments) {
  const cleave::Environment environment;
  try {
    if (count < 3 || count > 4) throw cleave::InputError("usage: paper OUT SIZE [FOLDER]");
    paper::run_all(arguments[1], std::strtol(arguments[2], nullptr, 10),
                   count == 4 ? arguments[3] : nullptr);
  } catch (const std::exception& error) {
    std::cerr << "paper: " << error.what() << '\n';
    return MPI_Abort(MPI_COMM_WORLD, 1);
  }
  return 0;
}
