// The commands of the PM calendar, with no daemon.

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "absl/time/clock.h"
#include "tests/e2e/programs.h"

namespace fabtrack::e2e {
namespace {

using testing::HasSubstr;

class PmCalendarCommandTest : public testing::Test {
 protected:
  // T1's weekly PM is due in two days.
  void SetUp() override {
    const std::string plant = folder_.Write("plant.yaml", R"(
      timezone: UTC
      crews: {name: etch, technicians: 1}
      pm_programs:
        - {name: p, entities: T1, release: scheduled,
           pm_classes: {name: weekly, calendar_time: 7d, duration: 2h, crew: etch}})");
    ASSERT_EQ(Ask({"apply", plant}).exit_code, 0);
    const std::string events =
        folder_.Write("events.csv", "entity,time,state\nT1," + InHours(-120) + ",SBY\n");
    ASSERT_EQ(Ask({"import", events}).exit_code, 0);
  }

  Outcome Ask(std::vector<std::string> arguments, const std::string& database = "fab.db") const {
    arguments.insert(arguments.end(), {"--db", folder_.Path(database)});
    return RunFabtrack(arguments);
  }

  std::string InHours(int hours) const {
    return absl::FormatTime("%Y-%m-%dT%H:00:00Z", now_ + absl::Hours(hours), absl::UTCTimeZone());
  }

  ScratchFolder folder_;
  absl::Time now_ = absl::Now();
};

TEST_F(PmCalendarCommandTest, ListsAsATableCsvOrICalendar) {
  EXPECT_THAT(Ask({"pm", "list"}).out, HasSubstr("planned for"));
  EXPECT_THAT(Ask({"pm", "calendar"}).out,
              testing::ContainsRegex("T1:weekly:1 .* 1 of etch +planned .* when due"));
  const std::vector<CsvRow> rows =
      ParseCsv(Ask({"pm", "calendar", "--next", "4w", "--format", "csv"}).out);
  ASSERT_EQ(rows.size(), 4);
  EXPECT_EQ(rows[3].at("start"), InHours(48 + (3 * 168)));
  EXPECT_THAT(Ask({"pm", "calendar", "--ics"}).out, testing::StartsWith("BEGIN:VCALENDAR\r\n"));
  EXPECT_THAT(Ask({"pm", "calendar", "--next", "60w"}).err, HasSubstr("--next: give"));
  EXPECT_THAT(Ask({"pm", "calendar", "--crew", "wet"}).err, HasSubstr("no crew \"wet\""));
}

TEST_F(PmCalendarCommandTest, APinSaysWhatItCosts) {
  const Outcome pinned = Ask({"pm", "pin", "T1:weekly:1", "--at", InHours(80), "--author", "days"});
  EXPECT_THAT(pinned.out, HasSubstr("Hours overdue: +8."));
  EXPECT_THAT(Ask({"pm", "calendar"}).out, HasSubstr("pinned by days"));
}

TEST_F(PmCalendarCommandTest, AFeedIsListedUntilItIsRevoked) {
  EXPECT_THAT(Ask({"pm", "feed", "create", "nights"}).out,
              testing::StartsWith("/calendar.ics?key="));
  EXPECT_THAT(Ask({"pm", "feed"}).out, HasSubstr("nights"));
  EXPECT_EQ(Ask({"pm", "feed", "revoke", "nights"}).exit_code, 0);
  EXPECT_EQ(Ask({"pm", "feed"}).out, "There is no feed.\n");
}

TEST_F(PmCalendarCommandTest, AnExportKeepsTheCrews) {
  ASSERT_EQ(Ask({"export", folder_.Path("out")}).exit_code, 0);
  const Outcome imported = Ask({"import", folder_.Path("out")}, "copy.db");
  ASSERT_EQ(imported.exit_code, 0) << imported.err;
  EXPECT_THAT(Ask({"pm", "calendar"}, "copy.db").out, HasSubstr("1 of etch"));
}

}  // namespace
}  // namespace fabtrack::e2e
