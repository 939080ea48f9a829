#include "clients/gem/secs/item.h"

#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "gtest/gtest.h"

namespace fabtrack::secs {
namespace {

TEST(SecsItemTest, IdsOfAnyTypeCompareByValue) {
  for (const Format format : {Format::kBinary, Format::kU1, Format::kU2, Format::kU4, Format::kU8,
                              Format::kI1, Format::kI2, Format::kI4, Format::kI8}) {
    EXPECT_EQ(Item::Integer(format, 7).AsKey(), "7") << FormatName(format);
  }
  EXPECT_EQ(Item::Ascii(std::string(" 7 ") + '\0').AsKey(), "7");
  EXPECT_EQ(Item::Ascii("  ").AsKey(), "");
  EXPECT_EQ(Item::F4(7).AsKey(), std::nullopt);
  EXPECT_EQ(Item::Integers(Format::kU4, {7, 8}).AsKey(), std::nullopt);
  EXPECT_EQ(Item::List({Item::U4(7)}).AsKey(), std::nullopt);
}

TEST(SecsItemTest, TheHighBitIsASignOnlyInSignedTypes) {
  EXPECT_EQ(Item::Raw(Format::kI2, "\xFF\xFE").AsInteger(), -2);
  EXPECT_EQ(Item::Raw(Format::kU2, "\xFF\xFE").AsInteger(), 65'534);
  EXPECT_EQ(Item::Raw(Format::kBinary, "\x82").AsInteger(), 130);
  EXPECT_EQ(Item::Raw(Format::kBoolean, "\xFF").AsInteger(), 1);
  const int64_t least = std::numeric_limits<int64_t>::min();
  EXPECT_EQ(Item::Integer(Format::kI8, least).AsInteger(), least);
}

TEST(SecsItemTest, TheLargestU8IsNeverReadAsNegative) {
  const Item largest = Item::Raw(Format::kU8, std::string(8, '\xFF'));
  EXPECT_EQ(largest.AsInteger(), std::nullopt);
  EXPECT_EQ(largest.AsNumber(), 0x1p64);
  EXPECT_EQ(largest.AsKey(), "18446744073709551615");
}

TEST(SecsItemTest, AValueFitsOnlyTheTypesThatCanHoldIt) {
  EXPECT_TRUE(Fits(Format::kU1, 255));
  EXPECT_FALSE(Fits(Format::kU1, 256));
  EXPECT_TRUE(Fits(Format::kI1, -128));
  EXPECT_FALSE(Fits(Format::kI1, 128));
  EXPECT_FALSE(Fits(Format::kU8, -1));
}

TEST(SecsItemTest, ReadingTheWrongShapeGivesNothing) {
  const Item item = Item::List({Item::U4(1)});
  EXPECT_EQ(item[0].AsInteger(), 1);
  EXPECT_EQ(item[0].AsText(), std::nullopt);
  EXPECT_EQ(item[0].IntegerAt(1), std::nullopt);
  EXPECT_EQ(item[3][2].AsNumber(), std::nullopt);
  EXPECT_EQ(item.AsInteger(), std::nullopt);
  EXPECT_EQ(Item::Ascii("1").AsNumber(), std::nullopt);
}

TEST(SecsItemTest, ALocalizedTextComesWithoutItsEncoding) {
  EXPECT_EQ(Item::Raw(Format::kLocalized, "\x01\x02ok").AsText(), "ok");
  EXPECT_EQ(Item::Raw(Format::kLocalized, "").AsText(), "");
}

}  // namespace
}  // namespace fabtrack::secs
