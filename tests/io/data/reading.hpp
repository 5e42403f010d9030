#pragma once

#include <gmock/gmock.h>
#include <zlib.h>

#include <string>
#include <vector>

#include "io/data/read_dataset.hpp"
#include "io/scratch_folder.hpp"
#include "parallel/partition.hpp"
#include "support/facts.hpp"
#include "support/whole.hpp"

namespace cleave::io {

/// A whole data set, as a test expects it.
struct Expected {
  Rows features;
  std::vector<double> target;
  std::vector<std::string> names;
  std::vector<double> weights;
  Index rows_dropped = 0;
};

/// Writes files, reads them as `request` says, and checks the outcome. Every call is collective.
class Reading : public testing::Test {
 protected:
  Reading() {
    request.on_message = [this](Severity, std::string_view text) { messages.emplace_back(text); };
  }

  /// Makes these the request's files, named "1", "2", ...
  void given(const std::vector<std::string>& contents) {
    request.paths.clear();
    for (const std::string& content : contents) {
      request.paths.push_back(folder.write(std::to_string(request.paths.size() + 1), content));
    }
  }

  [[nodiscard]] std::string write_gzipped(const std::string& name, std::string_view text) const {
    return folder.create(name, [&](const std::string& path) {
      gzFile file = gzopen(path.c_str(), "wb");
      gzfwrite(text.data(), 1, text.size(), file);
      gzclose(file);
    });
  }

  [[nodiscard]] Dataset read() const { return read_dataset(world(), request); }

  /// Under both splits.
  void expect_data(const Expected& expected) {
    for (const Split split : {Split::rows, Split::columns}) {
      request.split = split;
      const Dataset data = read();
      EXPECT_EQ(data.split, split);
      expect_shares(data, expected);
      EXPECT_EQ(whole(data.target), expected.target);
      EXPECT_EQ(whole(data.weights), expected.weights);
      EXPECT_EQ(data.feature_names, expected.names);
      EXPECT_EQ(data.rows_dropped, expected.rows_dropped);
    }
  }

  void expect_refusal(const Facts& facts) const {
    using testing::HasSubstr;
    EXPECT_THAT([&] { return read(); }, testing::ThrowsMessage<InputError>(testing::AllOf(
                                            mentions(facts), testing::Not(HasSubstr("\n")))));
  }

  void expect_refusal(const std::string& content, const Facts& facts) {
    given({content});
    expect_refusal(facts);
  }

  ScratchFolder folder;
  DataRequest request;
  std::vector<std::string> messages;

 private:
  static void expect_shares(const Dataset& data, const Expected& expected) {
    const bool by_rows = data.split == Split::rows;
    const Index columns = std::ssize(expected.features.front());
    const Partition even = Partition::even(std::ssize(expected.target), world().size());
    EXPECT_EQ(whole_rows(data.features),
              by_rows ? expected.features : transposed(expected.features, columns));
    EXPECT_TRUE(is_ordered(data.features));
    EXPECT_EQ(std::ssize(data.target),
              by_rows ? row_count(data.features) : even.part(world().rank()).size());
    EXPECT_EQ(data.weights.size(), expected.weights.empty() ? 0 : data.target.size());
  }
};

}  // namespace cleave::io
