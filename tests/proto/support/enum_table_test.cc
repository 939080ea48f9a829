#include "proto/support/enum_table.h"

#include <gmock/gmock.h>

#include <cstdint>

namespace fabtrack {
namespace {

enum class Lamp : uint8_t { kOff, kDim50, kOn = 7 };
enum class WireLamp { kUnspecified, kOn, kOff, kDim };

constexpr auto kLamps = MakeEnumTable<Lamp, WireLamp>(
    {{Lamp::kOff, WireLamp::kOff}, {Lamp::kDim50, WireLamp::kDim}, {Lamp::kOn, WireLamp::kOn}});

template <size_t kSize>
bool Complete(const std::pair<Lamp, WireLamp> (&rows)[kSize]) {
  return IsComplete(EnumTable<Lamp, WireLamp, kSize>{std::to_array(rows)});
}

TEST(EnumTableTest, PairsValuesWhateverTheirNumbers) {
  EXPECT_EQ(kLamps.ToWire(Lamp::kOn), WireLamp::kOn);
  EXPECT_EQ(kLamps.FromWire(2), Lamp::kOff);
  EXPECT_EQ(kLamps.FromWire(0), std::nullopt);
  EXPECT_EQ(kLamps.FromWire(0, Lamp::kOn), Lamp::kOn);
  EXPECT_EQ(kLamps.FromWire(4, Lamp::kOn), std::nullopt);
}

TEST(EnumTableTest, IsIncompleteIfAValueOfEitherEnumIsMissingOrRepeated) {
  using enum WireLamp;
  EXPECT_TRUE(Complete({{Lamp::kOff, kOff}, {Lamp::kDim50, kDim}, {Lamp::kOn, kOn}}));
  EXPECT_FALSE(Complete({{Lamp::kOff, kOff}, {Lamp::kOn, kOn}}));
  EXPECT_FALSE(Complete({{Lamp::kOff, kOff}, {Lamp::kOn, kDim}, {Lamp::kOn, kOn}}));
  EXPECT_FALSE(Complete({{Lamp::kOff, kOff}, {Lamp::kDim50, kUnspecified}, {Lamp::kOn, kOn}}));
}

}  // namespace
}  // namespace fabtrack
