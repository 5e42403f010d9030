#include <cmath>

#include "io/data/reading.hpp"
#include "io/hdf5/matrix.hpp"
#include "io/hdf5/output.hpp"

namespace cleave::io {
namespace {

using hdf5::Handle;
using hdf5::Output;

class Hdf5Data : public Reading {
 protected:
  /// Adds a file with this target to the request; `fill(output)` writes the rest.
  template <class Fill>
  void add_file(const std::vector<double>& target, const Fill& fill) {
    request.paths.push_back(folder.path(std::to_string(++files_) + ".h5"));
    Output output(world(), request.paths.back());
    output.write_from_root<double>("/y", target);
    fill(output);
    output.close();
  }

  static void write_dense(Output& output, const Rows& rows) {
    std::vector<double> flat;
    for (const auto& row : rows) flat.insert(flat.end(), row.begin(), row.end());
    output.create_dataset<double>("/X", {std::ssize(rows), std::ssize(rows.front())});
    output.write_rows("/X", 0, world().is_root() ? ConstSpan(flat) : ConstSpan());
  }

  static void write_sparse(Output& output, const char* encoding, const std::vector<Index>& shape,
                           const std::vector<Index>& starts, const std::vector<Index>& indices,
                           const std::vector<double>& values) {
    output.write_from_root<Index>("/X/indptr", starts);
    output.write_from_root<Index>("/X/indices", indices);
    output.write_from_root<double>("/X/data", values);
    output.set_attribute("/X", "encoding-type", encoding);
    output.set_attribute("/X", "shape", shape);
  }

  // Both hold `sample`, unsorted and with a repeated entry.
  static void write_csr(Output& output) {
    write_sparse(output, "csr_matrix", {3, 4}, {0, 3, 3, 4}, {3, 0, 3, 1}, {0.5, 1, 1.5, 3});
  }
  static void write_csc(Output& output) {
    write_sparse(output, "csc_matrix", {3, 4}, {0, 1, 2, 2, 4}, {0, 2, 0, 0}, {1, 3, 0.5, 1.5});
  }

  /// Adds /X in deflated chunks, which Output does not write. Without values it is left unfilled.
  void add_chunked(hid_t type, std::array<hsize_t, 2> shape, const std::vector<double>& values) {
    request.paths = {folder.create(std::to_string(files_) + ".h5", [&](const std::string& path) {
      const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
      const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
      H5Pset_chunk(creation.id(), 2, std::array<hsize_t, 2>{7, 300}.data());
      H5Pset_deflate(creation.id(), 1);
      const Handle space(H5Screate_simple(2, shape.data(), nullptr));
      const Handle matrix(
          H5Dcreate2(file.id(), "X", type, space.id(), H5P_DEFAULT, creation.id(), H5P_DEFAULT));
      if (values.empty()) return;
      H5Dwrite(matrix.id(), H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
    })};
  }

  template <class Fill>
  void expect_refusal_of(const std::vector<double>& target, const Fill& fill, const Facts& facts) {
    request.paths.clear();
    add_file(target, fill);
    expect_refusal(facts);
  }

  const Rows sample = {{1, 0, 0, 2}, {0, 0, 0, 0}, {0, 3, 0, 0}};

 private:
  int files_ = 0;
};

TEST_F(Hdf5Data, DenseFilesStackWithWeightsAndNames) {
  for (const double x : {10, 20}) {
    add_file({x, x + 1}, [&](Output& output) {
      write_dense(output, {{x + 2, x + 3}, {x + 4, x + 5}});
      output.write_from_root<Index>("/weights", std::vector<Index>{0, 2});
      output.write_strings("/feature_names", std::vector<std::string>{"a", "bc"});
    });
  }
  expect_data(
      {{{12, 13}, {14, 15}, {22, 23}, {24, 25}}, {10, 11, 20, 21}, {"a", "bc"}, {0, 2, 0, 2}});
}

TEST_F(Hdf5Data, SparseEncodingsReadAloneAndMixed) {
  for (const auto write : {write_csr, write_csc}) {
    request.paths.clear();
    add_file({1, 2, 3}, write);
    expect_data({sample, {1, 2, 3}});
  }
  add_file({4}, [](Output& output) { write_dense(output, {{0, 0, 5, 0}}); });
  expect_data({{sample[0], sample[1], sample[2], {0, 0, 5, 0}}, {1, 2, 3, 4}});
}

TEST_F(Hdf5Data, EveryEncodingGivesAnyRangeOfRowsOrColumns) {
  add_file({}, write_csr);
  add_file({}, write_csc);
  add_file({}, [&](Output& output) { write_dense(output, sample); });
  for (const std::string& path : request.paths) {
    const hdf5::StoredMatrix matrix(hdf5::Input::open(path).at("X"));
    EXPECT_EQ(rows_of(matrix.read_rows({1, 3})), (Rows{sample[1], sample[2]}));
    EXPECT_EQ(rows_of(matrix.read_columns({1, 4})), (Rows{{0, 0, 3}, {0, 0, 0}, {2, 0, 0}}));
    EXPECT_EQ(row_count(matrix.read_columns({4, 4})), 0);
  }
}

TEST_F(Hdf5Data, EveryEncodingCanBeTransposed) {
  request.transpose = true;
  const auto write_sample = [&](Output& output) { write_dense(output, sample); };
  const Rows once = transposed(sample, 4);
  Rows twice = once;
  twice.insert(twice.end(), once.begin(), once.end());
  for (const auto& write :
       std::vector<std::function<void(Output&)>>{write_csr, write_csc, write_sample}) {
    request.paths.clear();
    add_file({1, 2, 3, 4}, write);
    expect_data({once, {1, 2, 3, 4}});
    add_file({5, 6, 7, 8}, write_sample);
    expect_data({twice, {1, 2, 3, 4, 5, 6, 7, 8}});
  }
}

TEST_F(Hdf5Data, ASquareMatrixIsNotReadInSilence) {
  add_file({1, 2}, [](Output& output) { write_dense(output, {{1, 2}, {3, 4}}); });
  request.transpose = false;
  expect_data({{{1, 2}, {3, 4}}, {1, 2}});
  EXPECT_THAT(messages, testing::IsEmpty());
  request.transpose.reset();
  expect_data({{{1, 2}, {3, 4}}, {1, 2}});
  EXPECT_THAT(messages, testing::Contains(testing::HasSubstr("DataFiles::transpose = true")));
}

TEST_F(Hdf5Data, AnIdentityIsScaled) {
  add_file({1, 2}, [](Output& output) {
    output.create_group("/X");
    output.set_attribute("/X", "encoding-type", "identity");
    output.set_attribute("/X", "shape", std::vector<Index>{2, 2});
    output.set_attribute("/X", "scale", -2.0);
  });
  expect_data({{{-2, 0}, {0, -2}}, {1, 2}});
}

TEST_F(Hdf5Data, CompressedChunksOfAnyTypeSpanSeveralTiles) {
  constexpr Index rows = 40;
  constexpr Index columns = 8500;
  std::vector<double> flat(rows * columns);
  for (Index k = 0; k < rows * columns; ++k) flat[k] = k % 251;
  Expected expected{.target = std::vector<double>(rows, 1)};
  for (auto row = flat.begin(); row != flat.end(); row += columns) {
    expected.features.emplace_back(row, row + columns);
  }
  for (const hid_t type : {H5T_STD_U8LE, H5T_IEEE_F32BE}) {
    add_file(expected.target, [](Output&) {});
    add_chunked(type, {rows, columns}, flat);
    expect_data(expected);
  }
}

TEST_F(Hdf5Data, BadValuesAreLocated) {
  const auto with_nan = [](Output& output) { write_dense(output, {{1, 2}, {3, 4}, {NAN, 6}}); };
  for (const Split split : {Split::rows, Split::columns}) {
    request.split = split;
    expect_refusal_of({1, 2, 3}, with_nan, {".h5: /X", "[2, 0]", "nan"});
  }
  request.paths.clear();
  add_file({1, 2, 3, 4, 5, 6, 7}, [](Output&) {});
  add_chunked(H5T_STD_I32LE, {7, 300}, std::vector<double>(2100, -2147483648.0));  // R's NA.
  expect_refusal({"/X", "[0, 0]", "nan"});
  expect_refusal_of({1, 2, infinity}, write_csr, {".h5: /y", "[2]", "inf"});
  const auto with_negative_weight = [](Output& output) {
    write_csr(output);
    output.write_from_root<double>("/weights", std::vector<double>{1, -1, 1});
  };
  expect_refusal_of({1, 2, 3}, with_negative_weight, {"/weights", "[1]", " -1"});
}

TEST_F(Hdf5Data, BadStructureIsRefused) {
  const auto csr = [](Index columns, const std::vector<Index>& starts, Index index) {
    return [=](Output& output) {
      write_sparse(output, "csr_matrix", {2, columns}, starts, {0, index}, {1, 1});
    };
  };
  expect_refusal_of({1}, [](Output&) {}, {"/X", "missing", "[y]", "DataFiles::matrix"});
  expect_refusal_of({1, 2, 3, 4}, write_csr, "DataFiles::transpose = true");
  expect_refusal_of({1, 2}, csr(2, {0, 3, 2}, 1), {"/X/indptr", "decrease"});
  expect_refusal_of({1, 2}, csr(2, {0, 2}, 1), "/X/indptr: has 2 entries");
  expect_refusal_of({1, 2}, csr(2, {0, 1, 2}, Index{1} << 32), {"[1]", "4294967296"});
  expect_refusal_of({1, 2}, csr(2'000'000'000, {0, 1, 2}, 1), "above the limit");
  add_file({1}, [](Output&) {});
  add_chunked(H5T_NATIVE_DOUBLE, {3000, 3000}, {});
  expect_refusal({"/X", "(3000, 3000)", " 0 bytes"});
}

}  // namespace
}  // namespace cleave::io
