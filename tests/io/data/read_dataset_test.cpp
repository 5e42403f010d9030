#include "io/data/reading.hpp"

namespace cleave::io {
namespace {

using ReadDataset = Reading;

TEST_F(ReadDataset, NamesWhatIsNoDataFile) {
  expect_refusal(" \n\n", {"/1:", "empty"});
  expect_refusal("PK\x03\x04 and so on", {"/1:", "zip"});
  expect_refusal(std::string("abc\0def", 7), "/1: is binary");
  request.paths = {folder.path("absent")};
  expect_refusal("/absent: cannot open");
  request.paths = {folder.path("")};
  expect_refusal("is a folder");
}

TEST_F(ReadDataset, RefusesTruncatedGzip) {
  std::string text;
  for (int i = 0; i < 50000; ++i) text += std::to_string(i) + " 1:1\n";
  const std::string whole_file = write_gzipped("whole", text);
  request.paths = {folder.create("cut", [&](const std::string& path) {
    std::filesystem::copy_file(whole_file, path);
    std::filesystem::resize_file(path, std::filesystem::file_size(path) - 9);
  })};
  expect_refusal({"/cut:", "gzip", "truncated"});
}

TEST_F(ReadDataset, RefusesMixedFormatsAndIdleFlags) {
  given({"1 1:1\n", "x,y\n1,2\n"});
  expect_refusal({"/2:", "CSV", "one format"});
  request.target = "y";
  expect_refusal("1 1:1\n", {"DataFiles::target", "LIBSVM"});
  request.rhs = "b.mtx";
  expect_refusal("x,y\n1,2\n", {"DataFiles::rhs", "CSV"});
}

TEST_F(ReadDataset, AGivenFormatOverridesDetection) {
  given({"at 12:30,y\n1,2\n"});
  request.target = "y";
  request.format = DataFormat::csv;
  expect_data({{{1}}, {2}, {"at 12:30"}});
  request.target.reset();
  request.format = DataFormat::hdf5;
  expect_refusal("is not an HDF5 file");
}

}  // namespace
}  // namespace cleave::io
