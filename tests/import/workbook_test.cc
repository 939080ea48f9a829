#include <map>
#include <string>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/import/support.h"
#include "tests/import/workbooks.h"

namespace fabtrack::importing {
namespace {

using testing::ElementsAre;

// The header "a", "b", and `cells` in row 3.
std::string SheetWith(const std::string& cells) {
  return "<row><c t='s'><v>0</v></c><c t='s'><v>1</v></c></row><row r='3'>" + cells + "</row>";
}

TEST(WorkbookTest, CellsReadAsTheirValues) {
  const std::map<std::string, std::string> cases = {
      {"<c t='s'><v>2</v></c>", "装置|"},
      {"<c r='B3' t='inlineStr'><is><t> x &amp; y </t></is></c>", "|x & y"},
      {"<c><v>5300</v></c><c><v>1.7095104E+12</v></c>", "5300|1709510400000"},
      {"<c s='1'><v>45355.041666666664</v></c>", "2024-03-04T01:00:00|"},
      {"<c s='2'><v>45355</v></c><c s='3'><v>45355</v></c>", "2024-03-04T00:00:00|2024-03-04"},
      {"<c s='3'><v>45355.5</v></c><c s='4'><v>0.75</v></c>", "2024-03-04T12:00:00|18:00:00"},
      {"<c s='1'><v>1.09375</v></c><c s='7'><v>2.5</v></c>", "26:15:00|60:00:00"},
      {"<c s='3'><v>2958465</v></c><c s='1'><v>2958465.9999999999</v></c>",
       "9999-12-31|9999-12-31T23:59:59.999"},
      {"<c s='5'><v>12</v></c><c s='6'><v>7</v></c>", "12|0007"},
      {"<c t='str'><f>X1</f><v>PRD</v></c><c t='e'><v>#N/A</v></c>", "PRD|#N/A"},
      {"<c><f>X1</f><v/></c><c t='str'><f>X2</f><v/></c>", "=X1|"},
      {"<c><v>1</v></c><c r='AA3'><v>2</v></c>", "1|"},
  };
  for (const auto& [cells, expected] : cases) {
    EXPECT_THAT(TableOf(Xlsx({SheetWith(cells)})), ElementsAre("a|b", "3:" + expected)) << cells;
  }
}

TEST(WorkbookTest, DatesMayCountFrom1904) {
  EXPECT_THAT(
      TableOf(Xlsx({SheetWith("<c s='1'><v>43893.5</v></c>")}, "<workbookPr date1904='1'/>")),
      ElementsAre("a|b", "3:2024-03-04T12:00:00|"));
}

TEST(WorkbookTest, OfSeveralSheetsTheOnlyTableIsTaken) {
  EXPECT_THAT(TableOf(Xlsx({"<row><c><v>1</v></c></row>", SheetWith("<c><v>2</v></c>"), ""})),
              ElementsAre(Says("not read", "S1"), "a|b", "3:2|"));
}

TEST(WorkbookTest, OfSeveralTablesOneMustBeNamed) {
  const std::string file = Xlsx({SheetWith("<c><v>1</v></c>"), SheetWith("<c><v>2</v></c>")});
  EXPECT_THAT(TableOf(file), ElementsAre(Says("--sheet", "S1", "S2")));
  EXPECT_THAT(TableOf(file, {.sheet = "s2"}), ElementsAre("a|b", "3:2|"));
  EXPECT_THAT(TableOf(file, {.sheet = "S3"}), ElementsAre(Says("--sheet", "S1", "S2")));
}

TEST(WorkbookTest, DatesOfWhichSomeStayedTextAreSuspect) {
  const auto text = [](const std::string& value) { return "<c t='str'><v>" + value + "</v></c>"; };
  const std::string rest = text("A") + text("PRD") + "</row>";
  const std::string file =
      Xlsx({"<row>" + text("time") + text("tool") + text("state") + "</row>" +
            "<row><c s='1'><v>45355.5</v></c>" + rest + "<row>" + text("13/04/2024 10:00") + rest});
  EXPECT_THAT(EventsOf({file}), ElementsAre(Says(":3: ", "swapped")));
  EXPECT_THAT(
      EventsOf({file}, "", {.zone = absl::UTCTimeZone(), .date_order = DateOrder::kDayFirst}),
      ElementsAre("2024-03-04 12:00:00 A PRD", "2024-04-13 10:00:00 A PRD"));
}

TEST(WorkbookTest, BombsAreRefused) {
  std::string padding;
  while (padding.size() < 17U << 20U) padding += "<x/>" + std::string(10'000, ' ');
  EXPECT_THAT(TableOf(Xlsx({padding})), ElementsAre(Says("zip bomb")));
  EXPECT_THAT(TableOf(Xlsx({std::string(2 << 20, 'x')})), ElementsAre(Says("over 1 MiB")));
  EXPECT_THAT(TableOf(Zip({{"xl/_rels/workbook.xml.rels", "<!DOCTYPE x [<!ENTITY y 'z'>]><x/>"}})),
              ElementsAre(Says("document type")));
}

TEST(WorkbookTest, ARowMayNotBeTooLongOrTooDeep) {
  std::string cells;
  while (cells.size() < 5U << 20U) cells += "<x/>" + std::string(10'000, ' ');
  EXPECT_THAT(TableOf(Xlsx({SheetWith(cells)})), testing::Contains(Says("over 4 MiB")));
  std::string nest;
  for (int level = 0; level < 64; ++level) nest = "<x>" + nest + "</x>";
  EXPECT_THAT(TableOf(Xlsx({SheetWith(nest)})), testing::Contains(Says("nested too deeply")));
}

TEST(WorkbookTest, DamageIsReported) {
  const std::string file = Xlsx({SheetWith("<c t='s'><v>9</v></c>")});
  EXPECT_THAT(TableOf(file), ElementsAre("a|b", Says("3!", "missing")));
  EXPECT_THAT(TableOf(file.substr(0, file.size() / 2)), ElementsAre(Says("cut short")));
  EXPECT_THAT(TableOf(Zip({{"events.csv", "a,b"}})), ElementsAre(Says("missing")));
}

}  // namespace
}  // namespace fabtrack::importing
