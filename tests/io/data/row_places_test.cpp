#include <fmt/core.h>

#include "io/data/data_file.hpp"
#include "io/data/reading.hpp"

namespace cleave::io {
namespace {

class PlaceOfRow : public Reading {
 protected:
  /// Each row's target is its position in `expected`.
  void expect_places(const std::vector<std::string>& expected) {
    for (const Split split : {Split::rows, Split::columns}) {
      request.split = split;
      const Dataset data = read();
      EXPECT_EQ(whole(data.target).size(), expected.size());
      for (Index row = 0; row < std::ssize(data.target); ++row) {
        EXPECT_EQ(data.place_of_row(row), expected.at(static_cast<std::size_t>(data.target[row])));
      }
    }
  }

  [[nodiscard]] std::string in_file(int file, std::string_view place) const {
    return fmt::format("{}, {}", request.paths[file], place);
  }
};

TEST_F(PlaceOfRow, ATableGivesLinesPastDroppedRowsCommentsAndLineBreaks) {
  request.target = "y";
  request.drop = {"note"};
  given({"x,note,y\n5,,0\nNA,,9\n\n# remark\n7,\"a\nb\",1\n2,,2\n", "",
         "y,x,note\n3,1," + std::string(200, 'z') + "\n4,8,\n"});
  expect_places({in_file(0, "line 2"), in_file(0, "line 6"), in_file(0, "line 8"),
                 in_file(2, "line 2"), in_file(2, "line 3")});
}

TEST_F(PlaceOfRow, LibsvmGivesLines) {
  given({"0 1:2\n\n# remark\n1 2:3\n", "2 1:5\n"});
  expect_places({in_file(0, "line 1"), in_file(0, "line 4"), in_file(1, "line 1")});
}

TEST_F(PlaceOfRow, MatrixMarketGivesRows) {
  const std::string banner = "%%MatrixMarket matrix array real general\n";
  given({banner + "1 1\n5\n", banner + "2 1\n6\n7\n"});
  request.rhs = folder.write("rhs", banner + "3 1\n0\n1\n2\n");
  expect_places({in_file(0, "row 1"), in_file(1, "row 1"), in_file(1, "row 2")});
}

TEST_F(PlaceOfRow, Hdf5GivesRowsOfTheMatrix) {
  std::vector<std::string> converted;
  request.split = Split::rows;
  for (const char* text : {"0 1:2\n1 1:3\n", "2 1:5\n"}) {
    given({text});
    converted.push_back(fmt::format("{}.{}.h5", request.paths[0], converted.size()));
    write_dataset(world(), converted.back(), read(), request);
  }
  request.paths = converted;
  expect_places({"row 1 of X in " + converted[0], "row 2 of X in " + converted[0],
                 "row 1 of X in " + converted[1]});
}

}  // namespace
}  // namespace cleave::io
