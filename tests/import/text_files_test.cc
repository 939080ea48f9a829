#include <iconv.h>

#include <string>
#include <tuple>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

using testing::_;
using testing::ElementsAre;

std::string Encode(std::string text, const char* encoding) {
  iconv_t converter = iconv_open(encoding, "UTF-8");
  std::string bytes(4 * text.size(), '\0');
  char* in = text.data();
  char* out = bytes.data();
  size_t in_left = text.size();
  size_t out_left = bytes.size();
  EXPECT_EQ(iconv(converter, &in, &in_left, &out, &out_left), 0);
  iconv_close(converter);
  bytes.resize(bytes.size() - out_left);
  return bytes;
}

TEST(CsvTest, SeparatorsLineEndsAndPaddingChangeNothing) {
  for (const char* text :
       {"a,b\nx,y\n", "a;b\r\nx;y\r\n", "a\tb\rx\ty", "a|b\r\nx|y\n\n",
        "\uFEFFa , b\n x\u00A0,\u3000y \n,\n", "\"a\", \"b\"\n \"x\" ,\"y\"\n"}) {
    EXPECT_THAT(TableOf(text), ElementsAre("a|b", "2:x|y")) << text;
  }
}

TEST(CsvTest, DecimalCommasDoNotMakeACommaFile) {
  EXPECT_THAT(TableOf("a;b\n1,5;2\n2,5;3\n"), ElementsAre("a|b", "2:1,5|2", "3:2,5|3"));
}

TEST(CsvTest, TitlesEmptyRowsAndRepeatedHeadersArePassedOver) {
  EXPECT_THAT(TableOf("sep=;\nReport, March\n\na;b\nx;y\n;\n\uFEFFa;b\nz;w\n"),
              ElementsAre("a|b", "5:x|y", "8:z|w"));
}

TEST(CsvTest, AQuotedCellKeepsSeparatorsQuotesAndLineEnds) {
  EXPECT_THAT(TableOf("a,b\r\n\"x,\"\"y\"\"\r\nz\",6\" wafer\r\np,q\r\n"),
              ElementsAre("a|b", "2:x,\"y\"\nz|6\" wafer", "4:p|q"));
}

TEST(CsvTest, AStrayQuoteNeverSwallowsRows) {
  for (const char* text : {"a,b\nx,\"y\np,q\n", "a,b\nx,\"y\np,\"q\"\n"}) {
    EXPECT_THAT(TableOf(text), ElementsAre("a|b", Says("f:2: ", "not closed"))) << text;
  }
}

TEST(CsvTest, ARowWithTooManyCellsIsAFaultOfThatRow) {
  EXPECT_THAT(TableOf("a,b\nx,y,z\np,q,\n"), ElementsAre("a|b", Says("2!", "3 cells"), "3:p|q|"));
}

TEST(CsvTest, CharactersAndLineEndsSurviveTheEdgesOfChunks) {
  constexpr int kRows = 70'000;
  std::string text = "a,b\r\n";
  Lines expected = {"a|b"};
  for (int i = 0; i < kRows; ++i) {
    text += "蝕,x\r\n";  // Seven bytes, so each of them is at some chunk's edge.
    expected.push_back(std::to_string(i + 2) + ":蝕|x");
  }
  EXPECT_TRUE(TableOf(text) == expected);
  EXPECT_TRUE(TableOf(Encode(text, "BIG5"), {.encoding = "big5"}) == expected);
}

TEST(CsvTest, LimitsAreStated) {
  EXPECT_THAT(TableOf("a,b\n" + std::string(2 << 20, 'x')), ElementsAre(_, Says("f:2: ", "1 MiB")));
  EXPECT_THAT(TableOf("a" + std::string(5000, ',')), ElementsAre(Says("f:1: ", "4,096 columns")));
}

TEST(CsvTest, FilesThatAreNoTableSayWhatTheyAre) {
  EXPECT_THAT(TableOf(""), ElementsAre(Says("empty")));
  EXPECT_THAT(TableOf("Title\nx,y\n1,2\n"), ElementsAre("f:2: no column a"));
  EXPECT_THAT(TableOf("\x1F\x8B\x08"), ElementsAre(Says("compressed")));
  EXPECT_THAT(TableOf("\xD0\xCF\x11\xE0"), ElementsAre(Says(".xls")));
}

TEST(EncodingTest, UnicodeNeedsNoOption) {
  for (const char* encoding : {"UTF-16LE", "UTF-16BE"}) {
    for (const std::string mark : {"", "\uFEFF"}) {
      EXPECT_THAT(TableOf(Encode(mark + "a\tb\r\n蝕刻\ty\r\n", encoding)),
                  ElementsAre("a|b", "2:蝕刻|y"));
    }
  }
}

TEST(EncodingTest, AShortLegacyTextIsShownInEachCodePageAndReadInTheOneNamed) {
  const std::vector<std::tuple<std::string, std::string, std::string>> cases = {
      {"windows-1252", "\x80\xFC", "€ü"},
      {"big5", "\xB3\x5C\xBB\x6B\xA8\xE8", "許蝕刻"},
      {"gbk", "\xBF\xCC\xCA\xB4\xBB\xFA", "刻蚀机"},
      {"shift-jis", "\x95\x5C\x8E\xA6\x87\x40", "表示①"},
      {"euc-kr", "\xBD\xC4\xB0\xA2\x8C\x63", "식각똠"},
  };
  for (const auto& [encoding, bytes, word] : cases) {
    const std::string file = "a,b\nx," + bytes + "\n";
    EXPECT_THAT(TableOf(file),
                ElementsAre(Says("f:2: ", "not certain", "--encoding " + encoding, word)));
    EXPECT_THAT(TableOf(file, {.encoding = encoding}), ElementsAre("a|b", "2:x|" + word));
  }
}

TEST(EncodingTest, AmpleLegacyTextIsReadWithANote) {
  const std::string text =
      "真空ポンプが停止したため、チャンバーを開けて部品を交換しました。"
      "その後、リークチェックを行い、問題がないことを確認してから生産を再開しました。";
  EXPECT_THAT(TableOf(Encode("a,b\nx," + text, "CP932")),
              ElementsAre(Says("read as shift_jis", "真空ポンプ"), "a|b", "2:x|" + text));
}

TEST(EncodingTest, AStrayByteInUtf8IsNamedByItsLine) {
  EXPECT_THAT(TableOf("a,b\nx,überhitzt\ny,k\xFChl\n"), ElementsAre(Says("f:3: ", "not UTF-8")));
  EXPECT_THAT(TableOf("a,b\nx,Tu\xEB Dôsî-Diçnätü\n"), ElementsAre(Says("f:2: ", "retype")));
}

TEST(JsonLinesTest, KeysInAnyOrderAndOnAnyLineAreColumns) {
  EXPECT_THAT(TableOf(R"({"a": "x\u00fc", "b": 12}

{"b": null, "a": 1709510400123, "labels": {"lot": "L1"}}
)"),
              ElementsAre("a|b|labels.lot", "1:xü|12|", "3:1709510400123||L1"));
}

TEST(JsonLinesTest, ABadLineIsAFaultOfThatRow) {
  EXPECT_THAT(TableOf("{\"a\": 1}\n{\"a\": 2,}\n{\"a\": 3, \"a\": 4}\n{\"a\": 5}"),
              ElementsAre("a", "1:1", Says("2!", "not a valid JSON"), Says("3!", "twice"), "4:5"));
}

TEST(JsonLinesTest, AnArrayIsRefusedWithItsRemedy) {
  EXPECT_THAT(TableOf("[\n  {\n    \"a\": 1\n  }\n]\n"), ElementsAre(Says("f:1: ", "jq")));
}

}  // namespace
}  // namespace fabtrack::importing
