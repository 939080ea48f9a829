// The samples in examples/imports give the same events however they are saved.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/time/time.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/import/support.h"
#include "tests/import/workbooks.h"
#include "tests/support/files.h"

namespace fabtrack::importing {
namespace {

using SampleCells = std::vector<Lines>;

constexpr double kSecondsOfADay = 86'400;

std::string SampleFile(const std::string& name) {
  return test::ReadFile(FABTRACK_SOURCE_DIR "/examples/imports/" + name);
}

// The number that a spreadsheet keeps for a date, with or without a time of day.
std::optional<double> SerialOfDate(const std::string& cell) {
  for (const char* format : {"%Y-%m-%d %H:%M:%S", "%Y-%m-%d", "%d.%m.%Y"}) {
    absl::Time time;
    if (absl::ParseTime(format, cell, &time, nullptr)) {
      return 25'569 + static_cast<double>(absl::ToUnixSeconds(time)) / kSecondsOfADay;
    }
  }
  return std::nullopt;
}

std::optional<int> SecondsOfClock(const std::string& cell) {
  const Lines parts = absl::StrSplit(cell, ':');
  int seconds = 0;
  for (size_t i = 0; i < 3; ++i) {
    int part = 0;
    if (parts.size() < 2 || (i < parts.size() && !absl::SimpleAtoi(parts[i], &part)))
      return std::nullopt;
    seconds = seconds * 60 + part;
  }
  return seconds;
}

// Times take the `clock_styles` of Xlsx in turn from row to row, so that one column has them all.
std::string SavedAsWorkbook(const SampleCells& rows, const std::vector<int>& clock_styles,
                            size_t turn) {
  const auto number = [](int style, double value) {
    return absl::StrFormat("<c s='%d'><v>%.17g</v></c>", style, value);
  };
  std::string xml;
  for (const Lines& row : rows) {
    const int clock_style = clock_styles[turn++ % clock_styles.size()];
    xml += "<row>";
    for (const std::string& cell : row) {
      if (const std::optional<double> serial = SerialOfDate(cell)) {
        xml += number(cell.size() > 10 ? 1 : 3, *serial);
      } else if (const std::optional<int> seconds = SecondsOfClock(cell)) {
        xml += number(clock_style, *seconds / kSecondsOfADay);
      } else {
        xml += "<c t='str'><v>" + cell + "</v></c>";
      }
    }
    xml += "</row>";
  }
  return Xlsx({xml});
}

std::string SavedAsText(const SampleCells& rows, const char* separator, const char* line_end) {
  std::string text;
  for (const Lines& row : rows) absl::StrAppend(&text, absl::StrJoin(row, separator), line_end);
  return text;
}

// A spreadsheet writes a time from 24:00 on as a date in January 1900.
SampleCells WithDatesOf1900(SampleCells rows) {
  for (Lines& row : rows) {
    for (std::string& cell : row) {
      const int seconds = SecondsOfClock(cell).value_or(0);
      if (seconds < 86'400) continue;
      cell = absl::StrFormat("%02d/01/1900 %02d:%02d:%02d", seconds / 86'400, seconds / 3600 % 24,
                             seconds / 60 % 60, seconds % 60);
    }
  }
  return rows;
}

std::string InUtf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char c : ascii) bytes += {c, '\0'};
  return bytes;
}

struct Sample {
  std::string name;
  char separator = ',';
  std::string entity;
  std::string zone;
  std::vector<int> clock_styles;
};

// `expected` has the time in UTC, the entity and the state of each event that has a state.
void ExpectInEveryForm(const Sample& sample, const Lines& expected) {
  const std::string text = SampleFile(sample.name + ".csv");
  SampleCells rows;
  for (const absl::string_view line : absl::StrSplit(text, '\n', absl::SkipEmpty())) {
    const Lines cells = absl::StrSplit(line, sample.separator);
    rows.push_back(cells);
  }
  absl::TimeZone zone;
  ASSERT_TRUE(absl::LoadTimeZone(sample.zone, &zone));
  const auto events_of = [&](const std::string& file) {
    return EventsOf({file}, SampleFile(sample.name + ".yaml"),
                    {.zone = zone, .entity = sample.entity});
  };

  const Lines events = events_of(text);
  Lines states;
  for (const std::string& event : events) {
    const Lines words = absl::StrSplit(event, ' ');
    if (words.at(3) != "heartbeat:")
      states.push_back(absl::StrJoin(words.begin(), words.begin() + 4, " "));
  }
  EXPECT_EQ(states, expected);

  Lines forms = {"\uFEFF" + SavedAsText(rows, ";", "\r\n"),
                 InUtf16(SavedAsText(rows, "\t", "\r\n")),
                 SavedAsText(WithDatesOf1900(rows), ",", "\n")};
  for (size_t turn = 0; turn < sample.clock_styles.size(); ++turn) {
    forms.push_back(SavedAsWorkbook(rows, sample.clock_styles, turn));
  }
  for (size_t i = 0; i < forms.size(); ++i) EXPECT_EQ(events_of(forms[i]), events) << "form " << i;
}

TEST(SamplesTest, NotificationsOfAMaintenanceSystem) {
  ExpectInEveryForm({.name = "notifications",
                     .separator = ';',
                     .zone = "Europe/Berlin",
                     .clock_styles = {4, 0, 1}},
                    {"2025-02-28 23:00:00 FURN01 PRD", "2025-03-03 05:40:00 FURN01 UDT",
                     "2025-03-03 10:10:00 FURN01 PRD", "2025-03-20 17:00:00 FURN01 UDT",
                     "2025-03-20 23:00:00 FURN01 PRD", "2025-02-28 23:00:00 FURN02 PRD",
                     "2025-03-14 20:15:00 FURN02 UDT", "2025-03-16 08:15:00 FURN02 PRD",
                     "2025-03-31 14:00:00 FURN02 UDT"});
}

TEST(SamplesTest, AStatusLogOfAScadaSystem) {
  ExpectInEveryForm(
      {.name = "scada_status", .entity = "SCRUB1", .zone = "UTC", .clock_styles = {4, 7, 1}},
      {"2025-03-01 00:00:00 SCRUB1 PRD", "2025-03-02 04:10:30 SCRUB1 UDT",
       "2025-03-02 04:30:00 SCRUB1 PRD", "2025-03-09 22:00:00 SCRUB1 UDT",
       "2025-03-11 00:15:00 SCRUB1 PRD", "2025-03-18 07:00:00 SCRUB1 SDT",
       "2025-03-20 09:00:00 SCRUB1 PRD", "2025-03-31 20:00:00 SCRUB1 UDT"});
}

TEST(SamplesTest, AShiftLogbook) {
  ExpectInEveryForm({.name = "logbook", .zone = "Asia/Taipei", .clock_styles = {4, 0, 1, 7}},
                    {"2025-03-12 16:00:00 MOLD1 PRD", "2025-03-13 00:00:00 MOLD1 UDT",
                     "2025-03-13 01:00:00 MOLD1 PRD", "2025-03-13 15:30:00 MOLD1 UDT",
                     "2025-03-13 16:45:00 MOLD1 PRD", "2025-03-14 18:00:00 MOLD1 UDT",
                     "2025-03-14 18:30:00 MOLD1 PRD", "2025-03-12 16:00:00 MOLD2 PRD",
                     "2025-03-14 14:00:00 MOLD2 UDT", "2025-03-14 17:30:00 MOLD2 PRD",
                     "2025-03-15 13:00:00 MOLD2 UDT", "2025-03-15 16:00:00 MOLD2 PRD"});
}

}  // namespace
}  // namespace fabtrack::importing
