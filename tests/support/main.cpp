#include <gtest/gtest.h>

#include <iostream>

#include "cleave/environment.hpp"
#include "support/world.hpp"

namespace {

/// Stands in for the usual printer on ranks other than 0.
class FailurePrinter : public testing::EmptyTestEventListener {
  void OnTestPartResult(const testing::TestPartResult& result) override {
    if (result.failed()) std::cerr << "rank " << cleave::world().rank() << ": " << result;
  }
};

}  // namespace

int main(int argc, char** argv) {
  const cleave::Environment environment;
  testing::InitGoogleTest(&argc, argv);
  if (!cleave::world().is_root()) {
    testing::TestEventListeners& listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new FailurePrinter);
  }
  return RUN_ALL_TESTS();
}
