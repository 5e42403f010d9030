#include <gmock/gmock.h>

#include <numeric>

#include "io/hdf5/input.hpp"
#include "io/hdf5/output.hpp"
#include "io/scratch_folder.hpp"
#include "support/facts.hpp"

namespace cleave::io::hdf5 {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

class Hdf5 : public testing::Test {
 protected:
  Input reopen() {
    output.close();
    return Input::open(folder.path("a.h5"));
  }

  ScratchFolder folder;
  Output output{world(), folder.path("a.h5")};
};

TEST_F(Hdf5, AttributesReadBack) {
  output.create_group("/a/b");
  output.set_attribute("/", "format", "größe");
  output.set_attribute("/", "blank", "");
  output.set_attribute("/a/b", "gap", 0.1);
  output.set_attribute("/a/b", "count", Index{1} << 40);
  output.set_attribute("/a/b", "shape", std::vector<Index>{3, 4});
  const Input file = reopen();
  EXPECT_EQ(file.text_attribute("format"), "größe");
  EXPECT_EQ(file.text_attribute("blank"), "");
  const Input group = file.at("a/b");
  EXPECT_THAT(group.attribute_names(), ElementsAre("count", "gap", "shape"));
  EXPECT_EQ(group.attribute<double>("gap"), 0.1);
  EXPECT_EQ(group.attribute<Index>("count"), Index{1} << 40);
  EXPECT_THAT(group.attribute_list<Index>("shape"), ElementsAre(3, 4));
}

TEST_F(Hdf5, RanksWithoutRowsTakePart) {
  const Range mine = Partition::even(2, world().size()).part(world().rank());
  std::vector<double> values(mine.size() * 3);
  std::iota(values.begin(), values.end(), mine.begin * 3);
  output.create_dataset<double>("/X", {2, 3});
  output.write_rows<double>("/X", mine.begin, values);
  output.write_joined<double>("/joined", values);
  output.write_joined<double>("/none", {});
  const Input file = reopen();
  std::vector<double> block(4);
  file.at("X").read<double>({0, 2}, {1, 3}, block);
  EXPECT_THAT(block, ElementsAre(1, 2, 4, 5));
  EXPECT_THAT(file.at("joined").read_all<double>(), ElementsAre(0, 1, 2, 3, 4, 5));
  EXPECT_THAT(file.at("none").read_all<double>(), IsEmpty());
}

TEST_F(Hdf5, StringsReadBack) {
  const std::vector<std::string> names = {"age", "", "région=Île "};
  output.write_strings("/names", names);
  EXPECT_EQ(reopen().at("names").read_strings(), names);
}

TEST_F(Hdf5, FailuresNameTheFileAndThePath) {
  output.write_from_root<double>("/g/v", std::vector{0.5});
  EXPECT_THAT([&] { output.create_group("/g"); },
              ThrowsMessage<Error>(HasSubstr("a.h5: /g: cannot write")));
  const Input file = reopen();
  EXPECT_FALSE(file.has("h/v"));
  EXPECT_THAT([&] { return file.at("g").at("w"); },
              ThrowsMessage<InputError>(mentions({"a.h5: /g/w", "missing", "[v]"})));
  EXPECT_THAT([&] { return file.at("g/v").read_all<Index>(); },
              ThrowsMessage<InputError>(mentions({"a.h5: /g/v", "integers"})));
  EXPECT_THAT([&] { Output(world(), folder.path("absent/b.h5")); },
              ThrowsMessage<Error>(HasSubstr("absent/b.h5: cannot write")));
}

}  // namespace
}  // namespace cleave::io::hdf5
