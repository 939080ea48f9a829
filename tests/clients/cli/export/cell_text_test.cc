#include "clients/cli/export/cell_text.h"

#include <gtest/gtest.h>

namespace fabtrack::cli {
namespace {

TEST(CellTextTest, OrdinaryTextStandsAsItIs) {
  for (const char* text :
       {"CT1/A", "E1", "e1-2", "300mm etch", "pump, main", "it's \"on\"", "C:\\new", "故障"}) {
    EXPECT_EQ(ProtectText(text), text);
    EXPECT_EQ(UnprotectText(text).value(), text);
  }
}

TEST(CellTextTest, TextThatWouldBeChangedIsPutBetweenApostrophes) {
  const std::vector<std::pair<std::string, std::string>> cases = {{"=A1", "'=A1'"},
                                                                  {"@x", "'@x'"},
                                                                  {"-x", "'-x'"},
                                                                  {"＝A1", "'＝A1'"},
                                                                  {"007", "'007'"},
                                                                  {"1e5", "'1e5'"},
                                                                  {"3/4", "'3/4'"},
                                                                  {"True", "'True'"},
                                                                  {" a", "' a'"},
                                                                  {"a\u3000", "'a\u3000'"},
                                                                  {"a\r\nb\\", R"('a\r\nb\\')"},
                                                                  {"'a'", R"('\'a\'')"},
                                                                  {"\x1b"
                                                                   "7",
                                                                   R"('\0337')"},
                                                                  {"", "''"}};
  for (const auto& [text, cell] : cases) {
    EXPECT_EQ(ProtectText(text), cell);
    EXPECT_EQ(UnprotectText(cell).value(), text);
  }
}

TEST(CellTextTest, BrokenApostrophesAndEscapesAreRefused) {
  for (const char* cell : {"'", "'a", R"('a\')", R"('\q')", R"('\000')", R"('\377')"}) {
    EXPECT_FALSE(UnprotectText(cell).ok()) << cell;
  }
}

TEST(CellTextTest, LabelsAreAJsonObjectOfTexts) {
  Labels labels;
  labels["lot"] = "a\"b\\\n";
  labels["bay"] = "";
  const std::string json = R"({"bay":"","lot":"a\"b\\\u000a"})";
  EXPECT_EQ(LabelsToJson(labels), json);
  Labels read;
  ASSERT_TRUE(LabelsFromJson(json, read).ok());
  EXPECT_EQ(read.size(), 2);
  EXPECT_EQ(read["lot"], "a\"b\\\n");
  for (const char* cell :
       {"lot=1", "[]", R"({"lot":1})", R"({"lot":null})", R"({"a":"","a":""})"}) {
    Labels unused;
    EXPECT_FALSE(LabelsFromJson(cell, unused).ok()) << cell;
  }
}

}  // namespace
}  // namespace fabtrack::cli
