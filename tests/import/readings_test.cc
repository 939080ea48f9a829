#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "import/lives_file.h"
#include "import/readings_file.h"
#include "tests/import/support.h"

namespace fabtrack::importing {
namespace {

using testing::ElementsAre;

// The notes, and then for each row its fault or the microseconds of its time.
absl::Status ListReadings(const std::string& text, const std::string& format, Lines& lines) {
  ReadingsOptions options = {.read = {.zone = absl::UTCTimeZone()}};
  options.read.map.set_time_format(format);
  ASSIGN_OR_RETURN(const File file, File::FromBytes("f", text));
  ASSIGN_OR_RETURN(ReadingsFile readings, ReadingsFile::Open(file, options));
  lines = readings.notes();
  return readings.ForEachRow([&lines](const ReadingRow& row) {
    lines.push_back(row.fault.empty() ? absl::StrCat(row.reading.time().nanos() / 1000)
                                      : row.fault);
    return absl::OkStatus();
  });
}

Lines ReadingsOf(const std::string& text, const std::string& format = "") {
  Lines lines;
  const absl::Status status = ListReadings(text, format, lines);
  return status.ok() ? lines : Lines{std::string(status.message())};
}

TEST(ReadingsTest, RowsOfOneInstantAndSensorAreSpacedWhereverTheyStand) {
  EXPECT_THAT(ReadingsOf("time,entity,a,b\n2025-03-03 08:01,T,1,\n2025-03-03 08:02,T,1,\n"
                         "2025-03-03 08:01,t,2,\n2025-03-03 08:01,T,,3\n2025-03-03 08:01,T,4,4\n"
                         "2025-03-03 08:01,U,5,5\n"),
              ElementsAre(Says("2 rows", "line 4", "microsecond"), "0", "0", "1", "0", "2", "0"));
}

TEST(ReadingsTest, DifferentSensorsOfOneInstantStayTogether) {
  EXPECT_THAT(
      ReadingsOf("time,entity,sensor,value\n2025-03-03 08:01,T,a,1\n2025-03-03 08:01,T,b,2\n"),
      ElementsAre("0", "0"));
}

TEST(ReadingsTest, TheFormatThatIsAdvisedFitsTheFile) {
  for (const auto& [date, format] :
       {std::pair("31-12-2024", "%d-%m-%Y"), std::pair("12/31/2024", "%m/%d/%Y"),
        std::pair("20241231", "%Y%m%d"), std::pair("31 Dec 2024", "%d %b %Y")}) {
    const std::string text = absl::StrCat("date,entity,a\n", date, ",T,1\n");
    EXPECT_THAT(ReadingsOf(text), ElementsAre(Says(absl::StrCat("--time-format '", format, "'"))));
    EXPECT_THAT(ReadingsOf(text, format), ElementsAre("0"));
  }
}

TEST(ReadingsTest, AFaultShowsItsCellAndSpeaksOfNoMap) {
  const auto shows = [](const std::string& cell) {
    return ElementsAre(testing::AllOf(Says('"' + cell + '"'), testing::Not(Says("map"))));
  };
  EXPECT_THAT(ReadingsOf("date,entity,a\n31-12-2024,T,1\n", "%Y-%m-%d"), shows("31-12-2024"));
  for (const std::string cell : {"1709510400", "08:00", "2024-W10-1", "soon"}) {
    EXPECT_THAT(ReadingsOf("time,entity,a\n" + cell + ",T,1\n"), shows(cell));
  }
  EXPECT_THAT(ReadingsOf("time,entity,a\n1709510400,T,1\n", "epoch_ms"),
              ElementsAre(Says("unit of --time-format")));
  EXPECT_THAT(ReadingsOf("date,time,entity,a\n08:30,2025-03-03,T,1\n"), shows("08:30"));
}

TEST(ReadingsTest, TheFormatOfAClockWithAPointIsAdvisedAsAFlag) {
  const std::string text = "date,time,entity,a\n2025-03-03,08.30,T,1\n";
  EXPECT_THAT(ReadingsOf(text),
              ElementsAre(testing::EndsWith("pass --time-format '%Y-%m-%d %H.%M'")));
  EXPECT_THAT(ReadingsOf(text, "%Y-%m-%d %H.%M"), ElementsAre("0"));
}

absl::StatusOr<v1::BacktestJob> LivesWithSpeed(const std::string& speed) {
  ASSIGN_OR_RETURN(const File file, File::FromBytes("f", "life;period;temp;speed\nA;1;59,51;" +
                                                             speed + "\nB;1;59,80;900\n"));
  return ReadLives(file, {}, {});
}

TEST(LivesTest, ThousandsAreReadWhereTheyCannotBeMisread) {
  EXPECT_THAT(LivesWithSpeed("1.198,5").value().lives(0).values(), ElementsAre(59.51, 1198.5));
  for (const std::string speed : {"1.198", "1.5", "11.98,5"}) {
    EXPECT_THAT(std::string(LivesWithSpeed(speed).status().message()), Says('"' + speed + '"'));
  }
}

}  // namespace
}  // namespace fabtrack::importing
