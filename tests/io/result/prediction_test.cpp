#include "cleave/prediction.hpp"

#include "io/scratch_folder.hpp"
#include "support/facts.hpp"
#include "support/whole.hpp"

namespace cleave {
namespace {

/// 1 + 2 size, plus 10 in the town b and 30 in the town c.
Fit fit_of_towns() {
  return {.intercept = 1,
          .coefficients = {2, 10, 30},
          .feature_names = {"size", "town=b", "town=c"},
          .categories = {{"town", {"a", "b", "c"}}}};
}

TEST(Prediction, MatchesColumnsByNameAndLevelsWithAnotherFirst) {
  const std::vector<std::string> names = {"town=c", "other", "size"};
  const Fit matched =
      match_columns(fit_of_towns(), names, std::vector<Category>{{"town", {"b", "c"}}});
  EXPECT_EQ(matched.intercept, 11);
  EXPECT_THAT(matched.coefficients, testing::ElementsAre(20, 0, 2));
  EXPECT_EQ(matched.feature_names, names);
}

TEST(Prediction, RefusesAMissingColumnAndAnUnseenLevel) {
  const auto expect_refusal = [](const std::vector<std::string>& names,
                                 const std::vector<Category>& categories, const Facts& facts) {
    EXPECT_THAT([&] { return match_columns(fit_of_towns(), names, categories); },
                testing::ThrowsMessage<InputError>(mentions(facts)));
  };
  expect_refusal({"town=b", "town=c"}, {}, "'size'");
  expect_refusal({"size", "town=d"}, {{"town", {"a", "d"}}}, {"'town'", "'d'"});
}

TEST(Prediction, GivesEachRowOfAFileItsValueInOrder) {
  const ScratchFolder folder;
  const DataFiles files{.paths = {folder.write("new.csv", "town,size\nc,1\nb,NA\nb,3\nc,4\n")}};
  EXPECT_THAT(whole(predict_files(MPI_COMM_WORLD, fit_of_towns(), files)),
              testing::ElementsAre(33, testing::IsNan(), 17, 39));
}

}  // namespace
}  // namespace cleave
