#include "proto/support/address.h"

#include <gmock/gmock.h>

#include <string>

namespace fabtrack {
namespace {

TEST(SplitAddressesTest, KeepsTheOrderAndDropsSpaces) {
  EXPECT_THAT(SplitAddresses("fab-b:7410, [::1]:7410 ,10.0.0.1:1").value(),
              testing::ElementsAre("fab-b:7410", "[::1]:7410", "10.0.0.1:1"));
}

TEST(SplitAddressesTest, RefusesAListWithABadOrMissingAddress) {
  for (const char* text : {"", ",", "a:1,", "a:1,,b:1", "a:1,b", "a:1 b:1"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(SplitAddresses(text).status())) << text;
  }
}

TEST(SplitAddressesTest, TakesSixteenAtMost) {
  std::string text = "a:1";
  for (int count = 1; count < 16; ++count) text += ",a:1";
  EXPECT_EQ(SplitAddresses(text).value().size(), 16U);
  EXPECT_TRUE(absl::IsInvalidArgument(SplitAddresses(text + ",a:1").status()));
}

}  // namespace
}  // namespace fabtrack
