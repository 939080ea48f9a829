#include "clients/gem/secs/codec.h"

#include <random>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "clients/gem/secs/sml.h"
#include "gtest/gtest.h"
#include "tests/support/value.h"

namespace fabtrack::secs {
namespace {

std::string BytesOfItem(const Item& item) {
  std::string bytes;
  AppendItem(item, bytes);
  return bytes;
}

std::string FaultOfBytes(const std::string& bytes) {
  return std::string(DecodeItem(bytes).status().message());
}

std::string SmlOfHex(const char* hex) {
  return ToSml(test::Require(DecodeItem(absl::HexStringToBytes(hex))));
}

// The innermost list is empty.
std::string NestedListBytes(size_t depth) {
  std::string bytes(2 * depth, '\x01');
  bytes.back() = 0;
  return bytes;
}

Item RandomSecsItem(std::mt19937& random, int depth) {
  if (depth < 4 && random() % 3 == 0) {
    std::vector<Item> children(random() % 5);
    for (Item& child : children) child = RandomSecsItem(random, depth + 1);
    return Item::List(std::move(children));
  }
  const auto format = static_cast<Format>(1 + (random() % 077));
  std::string data(ElementBytes(format) * (random() % 70), ' ');
  for (char& byte : data) byte = static_cast<char>(random());
  return Item::Raw(format, std::move(data));
}

TEST(SecsCodecTest, EachTypeHasTheFormatByteOfTheStandard) {
  EXPECT_EQ(SmlOfHex("0100"), "<L>");
  EXPECT_EQ(SmlOfHex("21020aff"), "<B 0x0A 0xFF>");
  EXPECT_EQ(SmlOfHex("25030001ff"), "<BOOLEAN False True True>");
  EXPECT_EQ(SmlOfHex("41026f6b"), "<A \"ok\">");
  EXPECT_EQ(SmlOfHex("4501b1"), "<J \"\\xb1\">");
  EXPECT_EQ(SmlOfHex("490300026b"), "<C2 \"\\x00\\x02k\">");
  EXPECT_EQ(SmlOfHex("6108fffffffffffffff7"), "<I8 -9>");
  EXPECT_EQ(SmlOfHex("6502807f"), "<I1 -128 127>");
  EXPECT_EQ(SmlOfHex("6902ff00"), "<I2 -256>");
  EXPECT_EQ(SmlOfHex("710400010000"), "<I4 65536>");
  EXPECT_EQ(SmlOfHex("81084004000000000000"), "<F8 2.5>");
  EXPECT_EQ(SmlOfHex("91043dcccccd"), "<F4 0.1>");
  EXPECT_EQ(SmlOfHex("a108ffffffffffffffff"), "<U8 18446744073709551615>");
  EXPECT_EQ(SmlOfHex("a501ff"), "<U1 255>");
  EXPECT_EQ(SmlOfHex("a9020102"), "<U2 258>");
  EXPECT_EQ(SmlOfHex("b100"), "<U4>");
}

TEST(SecsCodecTest, NeedlessLengthBytesAndUnknownFormatsAreAccepted) {
  EXPECT_EQ(SmlOfHex("03000001a700000105"), "<L <U1 5>>");
  EXPECT_EQ(SmlOfHex("0102fd02abcda50105"), "<L <format-77 0xAB 0xCD> <U1 5>>");
}

TEST(SecsCodecTest, ALengthTakesTheFewestBytes) {
  const auto start = [](size_t length) {
    return absl::BytesToHexString(BytesOfItem(Item::Ascii(std::string(length, 'x'))).substr(0, 4));
  };
  EXPECT_EQ(start(255), "41ff7878");
  EXPECT_EQ(start(256), "42010078");
  EXPECT_EQ(start(65'535), "42ffff78");
  EXPECT_EQ(start(65'536), "43010000");
}

TEST(SecsCodecTest, AFaultIsNamedWithItsOffset) {
  const auto fault = [](const char* hex) { return FaultOfBytes(absl::HexStringToBytes(hex)); };
  EXPECT_EQ(fault("40"), "byte 0: an item has no length bytes");
  EXPECT_EQ(fault("4201"), "byte 0: an item's length is cut short");
  EXPECT_EQ(fault("0101410378"), "byte 2: an item announces 3 bytes, but 1 follow");
  EXPECT_EQ(fault("b103000000"), "byte 0: an item of type U4 cannot have 3 bytes");
  EXPECT_EQ(fault("010241027878"), "byte 6: an item is missing");
  EXPECT_EQ(fault("03ffffff"), "byte 0: a list announces 16777215 items, but 0 bytes follow");
  EXPECT_EQ(fault("01000100"), "byte 2: more follows the one item");
}

TEST(SecsCodecTest, ListsNestedAMillionDeepAreRefusedAtTheLimit) {
  EXPECT_TRUE(DecodeItem(NestedListBytes(64)).ok());
  EXPECT_EQ(FaultOfBytes(NestedListBytes(65)), "byte 128: lists are nested over 64 deep");
  EXPECT_EQ(FaultOfBytes(NestedListBytes(1'000'000)), "byte 128: lists are nested over 64 deep");
}

TEST(SecsCodecTest, AListOf55000RowsIsRead) {
  const Item row = Item::List({Item::U4(1), Item::Ascii("name"), Item::Ascii("unit")});
  const Item rows = Item::List(std::vector<Item>(55'000, row));
  EXPECT_TRUE(test::Require(DecodeItem(BytesOfItem(rows))) == rows);
}

// Each list alone is within the limit, and announces no more than could follow.
TEST(SecsCodecTest, TheItemsThatNestedListsAnnounceAreCountedTogether) {
  const std::string list_of_600000 = absl::HexStringToBytes("030927c0");
  EXPECT_EQ(FaultOfBytes(list_of_600000 + list_of_600000 + std::string(1'200'000, '\x01')),
            "byte 4: there are over 1000000 items");
}

TEST(SecsCodecTest, RandomItemsReadBackAndNoPartOfOneDoes) {
  std::mt19937 random(1);
  for (int i = 0; i < 500; ++i) {
    const Item item = RandomSecsItem(random, 0);
    const std::string bytes = BytesOfItem(item);
    ASSERT_TRUE(test::Require(DecodeItem(bytes)) == item) << ToSml(item);
    ASSERT_FALSE(DecodeItem(bytes.substr(0, random() % bytes.size())).ok()) << ToSml(item);
  }
}

TEST(SmlTest, ATextStaysOnOneLine) {
  EXPECT_EQ(ToSml(Item::Ascii("x\n\"y\"\x1b")), R"(<A "x\n\"y\"\x1b">)");
}

TEST(SmlTest, ALongMessageIsCut) {
  const Message message = {
      .stream = 1, .function = 4, .body = Item::List(std::vector<Item>(1000, Item::U1(1)))};
  EXPECT_EQ(ToSml(message, 18), "S1F4 <L <U1 1> <U1...");
}

}  // namespace
}  // namespace fabtrack::secs
