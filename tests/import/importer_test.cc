// What an import asks of its destination, which here only takes notes.

#include "import/importer.h"

#include <cstdint>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/files.h"

namespace fabtrack::importing {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Calls {
  std::vector<v1::CheckEventsRequest> checks;
  std::vector<v1::PreviewImportRequest> previews;
  std::vector<v1::Batch> batches;
  int finishes = 0;
};

class NotingStream : public BatchStream {
 public:
  NotingStream(Calls& calls, Destination::OnAck on_ack)
      : calls_(&calls), on_ack_(std::move(on_ack)) {}

  absl::Status Send(v1::Batch& batch) override {
    calls_->batches.push_back(std::exchange(batch, {}));
    return on_ack_(v1::Ack());
  }
  absl::Status Flush() override { return absl::OkStatus(); }

 private:
  Calls* calls_;
  Destination::OnAck on_ack_;
};

// Each check finds the first event repeated, and one state of import 3 overruled. Each preview
// finds one more failure.
class NotingDestination : public Destination {
 public:
  absl::StatusOr<v1::CheckEventsResponse> Check(
      const v1::CheckEventsRequest& request) const override {
    const std::lock_guard lock(mutex_);
    calls.checks.push_back(request);
    v1::CheckEventsResponse response;
    response.add_repeated_indexes(0);
    v1::Conflict& conflict = *response.add_conflicts();
    conflict.set_import_id(3);
    conflict.set_overruled(1);
    return response;
  }
  absl::StatusOr<v1::CheckEventsResponse> TryCheck(
      const v1::CheckEventsRequest& request) const override {
    return Check(request);
  }
  absl::StatusOr<v1::Effect> Preview(const v1::PreviewImportRequest& request) const override {
    if (is_old) return absl::UnimplementedError("");
    calls.previews.push_back(request);
    v1::Effect effect;
    effect.mutable_after()->set_failures(1);
    return effect;
  }
  std::vector<v1::Import> LatestImports() const override { return {}; }
  absl::StatusOr<int64_t> Start(const ImportDetails& /*details*/) const override {
    if (is_old) return absl::UnimplementedError("");
    return 7;
  }
  absl::StatusOr<v1::FinishImportResponse> Finish(
      const v1::FinishImportRequest& /*request*/) const override {
    ++calls.finishes;
    return v1::FinishImportResponse();
  }
  std::unique_ptr<BatchStream> OpenStream(OnAck on_ack) const override {
    return std::make_unique<NotingStream>(calls, std::move(on_ack));
  }

  // Whether it is of a version that knows no imports.
  bool is_old = false;
  mutable Calls calls;

 private:
  mutable std::mutex mutex_;
};

class ImporterTest : public testing::Test {
 protected:
  // Transitions of each entity, as many as its number says.
  static std::string Transitions(const std::vector<std::pair<std::string, int>>& entities) {
    std::string text = "time,entity,state\n";
    for (const auto& [entity, rows] : entities) {
      for (int i = 0; i < rows; ++i)
        absl::StrAppend(&text, 1'700'000'000 + i, ",", entity, ",PRD\n");
    }
    return text;
  }

  absl::StatusOr<v1::ImportSummary> Run(const std::string& text) {
    options.read.map.set_time_format("epoch_s");
    return Import(destination, {folder.Write("log.csv", text)}, options, [](Phase, int64_t) {});
  }

  test::ScratchFolder folder;
  NotingDestination destination;
  const Calls& calls = destination.calls;
  ImportOptions options;
};

TEST_F(ImporterTest, RepeatedRowsAreSentUnderTheIdButNotCountedAsStored) {
  const v1::ImportSummary summary = Run(Transitions({{"A", 6'000}})).value();
  ASSERT_EQ(calls.batches.size(), 2);
  EXPECT_EQ(calls.batches[0].events_size() + calls.batches[1].events_size(), 6'000);
  EXPECT_EQ(calls.batches[1].import_id(), 7);
  EXPECT_EQ(calls.finishes, 1);
  EXPECT_EQ(summary.import_id(), 7);
  EXPECT_EQ(summary.rows_repeated(), 2);
  ASSERT_EQ(summary.conflicts_size(), 1);
  EXPECT_EQ(summary.conflicts(0).overruled(), 2);
}

TEST_F(ImporterTest, ADaemonThatKnowsNoImportsTakesAPlainOneButNoReplacement) {
  destination.is_old = true;
  const std::string text = Transitions({{"A", 2}});
  for (const bool dry_run : {true, false}) {
    options = {.details = {.replaced_import_id = 3}, .dry_run = dry_run};
    EXPECT_TRUE(absl::IsUnimplemented(Run(text).status()));
    EXPECT_TRUE(calls.batches.empty());
    options.details = {};
    EXPECT_EQ(Run(text).value().import_id(), 0);
  }
  EXPECT_EQ(calls.batches.size(), 1);
  EXPECT_EQ(calls.finishes, 0);
}

TEST_F(ImporterTest, EachPieceOfAnOverlappedRowIsCheckedUpToItsOwnEnd) {
  options.read.map.set_overlaps(v1::ImportMap::OVERLAPS_MERGE);
  ASSERT_TRUE(Run("start,end,entity,state\n1700000000,1700000040,A,PRD\n1700000010,1700000020,A,"
                  "UDT\n1700000050,,A,SBY\n")
                  .ok());
  const v1::CheckEventsRequest& check = calls.checks.at(0);
  std::vector<int64_t> ends(check.events_size());
  for (const auto& [index, end] : check.interval_ends()) ends.at(index) = end.seconds() % 100;
  EXPECT_THAT(ends, ElementsAre(10, 20, 40, 0, 0));
}

TEST_F(ImporterTest, ADryRunPreviewsEachToolWholeAndAddsUp) {
  options = {.details = {.replaced_import_id = 3}, .dry_run = true};
  const v1::ImportSummary summary =
      Run(Transitions({{"C", 1}, {"C-2", 60'000}, {"C/A", 60'000}, {"D", 100'001}, {"E", 1}}))
          .value();
  std::vector<std::string> asked;
  for (const v1::PreviewImportRequest& request : calls.previews) {
    std::set<std::string> entities;
    for (const v1::Event& event : request.events()) entities.insert(event.entity());
    asked.push_back(absl::StrCat(absl::StrJoin(entities, " "),
                                 request.other_tools() ? " and all but " : "",
                                 absl::StrJoin(request.previewed_tools(), " ")));
  }
  EXPECT_THAT(asked, ElementsAre("C-2", "C C/A E and all but C-2 D"));
  EXPECT_EQ(summary.effect().after().failures(), 2);
  EXPECT_THAT(summary.warnings(), ElementsAre(HasSubstr("leave out D,")));
  EXPECT_TRUE(calls.batches.empty());
}

TEST_F(ImporterTest, AStopThatNothingEndsDrawsAWarningAfterTwoWeeks) {
  const std::string text =
      "time,entity,state\n1700000000,A,UDT\n1700000000,B,UDT\n1700000060,B,PRD\n";
  options.now = absl::FromUnixSeconds(1'700'000'000) + absl::Hours(13 * 24);
  EXPECT_THAT(Run(text).value().warnings(), ElementsAre());
  options.now += absl::Hours(24);
  EXPECT_THAT(Run(text).value().warnings(),
              ElementsAre(testing::AllOf(HasSubstr("log.csv:2: "), HasSubstr("down for 14 days"))));
}

TEST_F(ImporterTest, AKeyOfTheMapThatDoesNothingDrawsAWarning) {
  options.read.map.set_between("PRD");
  options.read.map.set_overlaps(v1::ImportMap::OVERLAPS_MERGE);
  options.read.map.set_duration_unit("h");
  EXPECT_THAT(
      Run(Transitions({{"A", 2}})).value().warnings(),
      ElementsAre(HasSubstr("`between` has no effect"), HasSubstr("`overlaps` has no effect"),
                  HasSubstr("duration_unit has no effect")));
}

TEST_F(ImporterTest, AKeyOfTheMapThatNoRowNeedsDrawsAWarning) {
  options.read.map.set_timezone("Asia/Taipei");
  options.read.map.set_default_state("UDT");
  (*options.read.map.mutable_states())["RUN"] = "PRD";
  EXPECT_THAT(
      Run("time,entity,state\n1700000000,A,SBY\n").value().warnings(),
      ElementsAre(HasSubstr("`states` has no effect"), HasSubstr("default_state has no effect"),
                  HasSubstr("timezone has no effect")));
  EXPECT_THAT(Run("time,entity,state\n1700000000,A,\n1700000060,A,run\n").value().warnings(),
              ElementsAre(HasSubstr("timezone has no effect")));
}

TEST_F(ImporterTest, ALengthThatMayMeanSomethingElseDrawsAWarning) {
  EXPECT_THAT(Run("start,entity,state,Minutes\n1700000000,A,UDT,45:00\n").value().warnings(),
              testing::Contains(HasSubstr("\"45:00\" are read as hours and minutes")));
  EXPECT_THAT(Run("start,end,entity,state,Hours\n1700000000,,A,UDT,2\n").value().warnings(),
              testing::Contains(HasSubstr("\"Hours\" does not fit the end")));
  EXPECT_THAT(Run("start,end,entity,state,Hours\n1700000000,1700007200,B,UDT,2\n1700000000,"
                  "1700007200,C,UDT,50\n")
                  .value()
                  .warnings(),
              testing::Contains(HasSubstr("1 row (first in line 3)")));
}

TEST_F(ImporterTest, ARefusalOfRowsThatWereTakenForIntervalsOffersTransitions) {
  EXPECT_THAT(Run("time,entity,state,Minutes\n1700000000,A,PRD,90\n1700000060,A,UDT,1\n")
                  .status()
                  .message(),
              HasSubstr("columns.time"));
}

TEST_F(ImporterTest, AlarmRowsWithoutTheirOtherHalfAreCounted) {
  options.read.map.set_default_state("UDT");
  v1::AlarmRows& alarms = *options.read.map.mutable_alarms();
  alarms.add_key("id");
  alarms.add_set("1");
  alarms.add_clear("0");
  EXPECT_EQ(Run("time,entity,state,id\n1700000000,A,0,x\n1700000010,A,1,y\n1700000020,A,0,y\n"
                "1700000030,A,1,z\n")
                .value()
                .rows_unpaired(),
            2);
  EXPECT_THAT(Run("time,entity,state,id\n1700000000,B,1,x\n1700600000,B,1,x\n1700600060,B,0,x\n")
                  .value()
                  .warnings(),
              testing::Contains(testing::AllOf(HasSubstr("log.csv:2"), HasSubstr("too long"))));
}

}  // namespace
}  // namespace fabtrack::importing
