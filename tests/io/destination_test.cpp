#include "io/destination.hpp"

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <iterator>

#include "io/scratch_folder.hpp"

namespace cleave::io {
namespace {

TEST(Destination, AWriteThatFailsHalfwayLeavesOnlyTheEarlierFile) {
  const ScratchFolder folder;
  const std::string path = folder.write("result.h5", "earlier");
  const auto fail_halfway = [](const std::string& temporary) {
    if (world().is_root()) std::ofstream(temporary) << "half";
    throw Error("the disk is full");
  };
  EXPECT_THAT([&] { Destination(world(), path).replace(fail_halfway); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("result.h5 is unchanged")));
  if (!world().is_root()) return;

  std::string content;
  std::ifstream(path) >> content;
  EXPECT_EQ(content, "earlier");
  EXPECT_EQ(std::ranges::distance(std::filesystem::directory_iterator(folder.path(""))), 1);
}

}  // namespace
}  // namespace cleave::io
