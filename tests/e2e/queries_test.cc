// What `status`, `history` and `metrics` print.

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/metrics.pb.h"
#include "gmock/gmock.h"
#include "google/protobuf/util/json_util.h"
#include "tests/e2e/daemon_fixture.h"

namespace fabtrack::e2e {
namespace {

using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

class Queries : public DaemonFixture {
 protected:
  void SetUp() override {
    Output({"apply", folder.Write("plant.yaml",
                                  "timezone: Asia/Taipei\n"
                                  "tools:\n"
                                  "  - {name: CT, modules: [{name: A}, {name: B}]}\n"
                                  "  - {name: Oven, tool_set: Bake}\n")});
    Send({StateEvent("CT/A", "00:00", "PRD"), StateEvent("CT/B", "00:00", "SBY"),
          StateEvent("CT/A", "02:00", "5300", "=leak, slow"), StateEvent("CT/B", "02:00", "5300"),
          StateEvent("Oven", "00:00", "PRD")});
  }

  // `arguments`, for the first three hours of the events.
  static std::vector<std::string> ThreeHours(std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), {"--from", "2024-03-04 08:00", "--to", "2024-03-04 11:00"});
    return arguments;
  }
};

TEST_F(Queries, HistoryAsCsvIsInUtcAndLeavesAnOpenStayWithNoEnd) {
  EXPECT_EQ(Output({"history", "CT/A", "CT", "--from", "2024-03-04 09:00", "--format", "csv"}),
            "entity,start,end,state,code,reason,cause\n"
            "CT/A,2024-03-04T01:00:00Z,2024-03-04T02:00:00Z,PRD,1000,,\n"
            "CT/A,2024-03-04T02:00:00Z,,UDT,5300,\"'=leak, slow\",\n"
            "CT,2024-03-04T01:00:00Z,2024-03-04T02:00:00Z,PRD,1000,,\n"
            "CT,2024-03-04T02:00:00Z,,UDT,5300,,\"CT/A;CT/B\"\n");
}

TEST_F(Queries, TablesAreInThePlantsZoneAndHaveNoColoursInAPipe) {
  const std::string history = Output(ThreeHours({"history", "CT"}));
  EXPECT_THAT(history, HasSubstr("Asia/Taipei"));
  EXPECT_THAT(history, HasSubstr("2024-03-04 10:00:00  2024-03-04 11:00:00  1h 00m  UDT 5300"));
  EXPECT_THAT(history, HasSubstr("caused by CT/A, CT/B"));
  EXPECT_THAT(history, Not(HasSubstr("\x1b")));
  EXPECT_THAT(Output({"status"}), ContainsRegex("Oven +PRD 1000 +2024-03-04 08:00:00"));
}

TEST_F(Queries, StatusAsCsvSaysWhatAnEntityIsAndSinceWhen) {
  EXPECT_EQ(Output({"status", "oven", "--format", "csv"}),
            "entity,kind,tool_set,state,code,reason,cause,since,last_heard,retire_time\n"
            "Oven,tool,Bake,PRD,1000,,,2024-03-04T00:00:00Z,2024-03-04T00:00:00Z,\n");
}

TEST_F(Queries, MetricsAsCsvHaveFullPrecisionBoundsAndSubstates) {
  const std::string csv =
      Output(ThreeHours({"metrics", "CT/A", "Oven", "--confidence", "0.95", "--format", "csv"}));
  EXPECT_THAT(csv,
              StartsWith("entity,from,to,name,value,lower,upper\n"
                         "CT/A,2024-03-04T00:00:00Z,2024-03-04T03:00:00Z,nonscheduled_hours,"));
  std::map<std::string, CsvRow> rows;
  for (const CsvRow& row : ParseCsv(csv)) rows[row.at("entity") + " " + row.at("name")] = row;
  EXPECT_EQ(rows["CT/A tfr"]["value"], "0.3333333333333333");
  EXPECT_EQ(rows["CT/A substate_5300_hours"]["value"], "1");
  EXPECT_EQ(rows["Oven mtbf_u"]["value"], "");
  EXPECT_EQ(rows["Oven mtbf_u"]["upper"], "");
  // With two degrees of freedom, the chi-square quantile of p is -2 ln(1 - p).
  EXPECT_NEAR(std::stod(rows["Oven mtbf_u"]["lower"]), 3 / -std::log(0.05), 1e-12);
  EXPECT_NEAR(std::stod(rows["CT/A mtbf_u"]["upper"]), 2 / -std::log(0.95), 1e-12);
}

TEST_F(Queries, MetricsAsJsonAreTheApisMessageWithItsFieldNames) {
  const std::string json = Output(ThreeHours({"metrics", "CT/A", "--format", "json"}));
  EXPECT_THAT(json, HasSubstr(R"("productive_hours": 2,)"));
  v1::ListReportsResponse response;
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(json, &response).ok());
  EXPECT_EQ(response.reports().at(0).metrics().mttr().value(), 1);
}

TEST_F(Queries, MetricsAsATableUseWordsForWhatIsUndefined) {
  const std::string full = Output(ThreeHours({"metrics", "CT/A", "Oven"}));
  EXPECT_THAT(full, ContainsRegex(R"( MTBFu \(h\) +2\.00 +no failures)"));
  EXPECT_THAT(full, ContainsRegex(R"(Operational uptime +66\.67 +100\.00)"));
  EXPECT_THAT(full, HasSubstr("90% confidence, so the two together make an interval of 80%"));

  Send({StateEvent("Sink", "00:00", "SBY")});
  EXPECT_THAT(Output(ThreeHours({"metrics"})),
              ContainsRegex(R"(Oven +3\.00 +100\.00 +100\.00 +0 +no failures +over 1\.30)"));
}

TEST_F(Queries, WarningsGoToStandardError) {
  const Outcome outcome =
      daemon->Run({"metrics", "Oven", "--from=2024-03-04", "--to=2999-01-01", "--format=csv"});
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_THAT(outcome.err, StartsWith("warning: "));
  EXPECT_THAT(outcome.out, Not(HasSubstr("warning")));
}

TEST_F(Queries, EveryPageIsFetched) {
  constexpr int kStays = 12'000;  // A page holds 10,000.
  std::vector<v1::Event> events;
  for (int i = 0; i < kStays; ++i) {
    events.push_back(StateEvent("Busy", "00:00", i % 2 == 0 ? "PRD" : "SBY"));
    events.back().mutable_time()->set_seconds(events.back().time().seconds() + i);
  }
  Send({events.begin(), events.begin() + kStays / 2});
  Send({events.begin() + kStays / 2, events.end()});

  EXPECT_EQ(ParseCsv(Output({"history", "Busy", "--from=2024-03-04", "--format=csv"})).size(),
            kStays);
  v1::ListIntervalsResponse merged;
  const std::string json = Output({"history", "Busy", "--from=2024-03-04", "--format=json"});
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(json, &merged).ok());
  EXPECT_EQ(merged.intervals_size(), kStays);
  EXPECT_EQ(merged.next_page_token(), "");
}

TEST_F(Queries, AnUnknownEntityIsAFailureWithNoOutput) {
  const Outcome outcome = daemon->Run({"history", "Ovne", "--last", "1d", "--format", "csv"});
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_EQ(outcome.out, "");
  EXPECT_THAT(outcome.err, HasSubstr("Ovne"));
}

TEST_F(Queries, AFullDiskIsAFailure) {
  const Outcome outcome = Process({"/bin/sh", "-c", R"("$0" --server "$1" status >/dev/full)",
                                   ProgramPath("fabtrack"), daemon->address()})
                              .Wait();
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.err, HasSubstr("cannot write to standard output"));
}

}  // namespace
}  // namespace fabtrack::e2e
