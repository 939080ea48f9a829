// Records against the layout in docs/format.md. The bytes here were worked out from that page.

#include "storage/records/record.h"

#include <gmock/gmock.h>

#include <set>
#include <string>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_replace.h"
#include "storage/records/bytes.h"
#include "storage/records/receipt.h"
#include "tests/support/value.h"

namespace fabtrack::storage {
namespace {

using test::Require;
using testing::HasSubstr;

std::string Bytes(const std::string& hex) {
  return absl::HexStringToBytes(absl::StrReplaceAll(hex, {{" ", ""}}));
}

// Revision 5, received 1 µs after 1970, with no caller. `content` must be under 128 bytes.
std::string Envelope(char kind, const std::string& content) {
  return Seal(Bytes("08 05 10 02 20") + kind + Bytes("2a") + static_cast<char>(content.size()) +
              content);
}

TEST(RecordTest, ABatchOfEventsHasTheBytesOfTheManualsExample) {
  const e10::StateReport failure = {.code = {e10::BasicState::kUdt, 3},
                                    .notes = e10::Notes({.reason = "RF"})};
  const Record record = {
      .revision = 5,
      .received = 1,
      .content = EventBatch{"mes",
                            7,
                            {{"E1", 100, failure},
                             {.entity = "E1", .time = 99, .cycles = e10::CycleReport{25, ""}}}}};
  const std::string stored = Envelope(
      1, Bytes("0a 03 6d6573  10 07  1a 12  02  03 02 4531 c801 35 08 01 02 5246 00  04 01 19 00"));
  EXPECT_EQ(absl::BytesToHexString(EncodeRecord(record)), absl::BytesToHexString(stored));
  EXPECT_EQ(Require(DecodeRecord(5, stored)), record);
}

TEST(RecordTest, ReadingsAndWipLevelsHaveTheBytesOfTheManual) {
  const Record record = {
      .revision = 5,
      .received = 1,
      .content = EventBatch{
          .readings = {{"A", {.time = 2, .recipe = "r", .sensors = {{"p", -2}}, .score = 1}}},
          .wip_levels = {{"S", 3, 4}}}};
  EXPECT_EQ(
      EncodeRecord(record),
      Envelope(1, Bytes("22 1a  01  01 41 04 01 72 01 000000000000f03f 01 01 70 00000000000000c0"
                        "2a 05  01  01 53 06 08")));
}

TEST(RecordTest, KindsKeepTheirNumbers) {
  std::vector<std::string> names;
  for (int number = 1; number <= 19; ++number) names.emplace_back(KindName(number));
  EXPECT_THAT(
      names, testing::ElementsAre("events", "plant", "amendment", "revocation", "program", "limits",
                                  "model", "recommendation", "job", "job_data", "import_start",
                                  "import_end", "retraction", "entity_change", "reversal", "crew",
                                  "forecast", "bookings", "calendar_feed"));
}

// Each field differs from its default and from its neighbours.
std::vector<Record::Content> ContentOfEachKind() {
  const health::Limits limits = {{"", {{"a", {-1, 2}}, {"b", {3, 4}}}}, {"oxide", {}}};
  health::Chain chain = {.ageing = 0.125};
  chain.young[3][7] = 0.75;
  wear::Model worn = {.scale = {{{"a", 1, 2, 3, -4, 5, 6}, {"b"}},
                                {{"", {wear::Norm{7, 8}, std::nullopt}}},
                                9,
                                wear::Baseline::kOwnStart},
                      .modes = {{1, {2, 3}, {4, 5}}},
                      .survival = {.usual_life = 6, .sudden_hazard = 0.5},
                      .rule = {7, 0.25, 8, 9},
                      .ranges = {{-1, 2}, {-3, 4}}};
  worn.survival.laws[2][3] = 10;
  return {
      EventBatch{"host", 3, {{"T", 4, e10::StateReport{.release = true, .fallback = true}}}},
      EventBatch{.events = {{.entity = "T", .time = 4, .heartbeat = true}},
                 .import_id = 2,
                 .staged = true},
      EventBatch{.from_format1 = true, .fingerprint = UINT64_MAX},
      PlantUpdate{.silence_after = 9},
      ImportStart{{{"a.csv", "ab"}, {"b.csv", ""}}, 3, "me", "why"},
      ImportEnd{1, 2, 3, 4, 5, -6, 7},
      Retraction{{1, "host", 2, 3, {"T"}, {-4, 5}},
                 RevisionSet::FromBounds({1, 1, 3, 6}).value_or(RevisionSet()),
                 {"T", "T/A"},
                 {-1, 2},
                 7,
                 RevisionSet::FromBounds({8, 9}).value_or(RevisionSet()),
                 true,
                 {{1, 6}, {UINT64_MAX, 3}},
                 "me",
                 "why"},
      EntityChange{EntityChange::Kind::kRetirement, "T", "U", -3, "me", "why"},
      Reversal{3, "you", "wrong"},
      PlantUpdate{"",
                  false,
                  {{-5,
                    {"T",
                     "Set",
                     {{"A"}, {"B", e10::ModuleKind::kMainframe}},
                     {{"B"}},
                     {{"P", {{"A", "B"}, {"A"}}}}}}},
                  {{"Day", 450, 5}}},
      Amendment{
          "T/A", {-1, 2}, e10::StateCode{e10::BasicState::kSdt, 3, {'a', 'B'}}, "", "me", "why"},
      Amendment{.code = e10::StateCode()},
      Revocation{3, "T/A", -1, "you", "wrong"},
      maintenance::Program{
          "p",
          true,
          {"T"},
          "Set",
          {"A", "B"},
          {{"weekly", 1, 2, 3, true, 0, {"daily"}, {"week"}, 4, 0, true}},
          maintenance::HealthRule{
              {2, 9, health::CostRule::kRemaining}, 4, 5, 6, limits, 0, 7, health::Method::kWear},
          {maintenance::ReleaseRule::kBuffer, 7, 3},
          0,
          8,
          {{{{e10::BasicState::kUdt, 3, {'a', 'B'}}}, {"kit swap"}, 9}}},
      EntityLimits{"T/A", limits, Baseline{{-1, 2}, true, 3}},
      Model{"p", 2, {UINT64_MAX, 3, 8}, 4, {chain, 5, 6, 7}, true},
      Model{.program = "p",
            .choice = advice::Choice{health::Method::kWear, "why", 1, 2, 3, 4},
            .wear = {worn, "", 5, 6, 7, 8, 9}},
      Model{.program = "p", .choice = advice::Choice(), .wear = {.objection = "why not"}},
      maintenance::Recommendation{
          9,           "T/A",
          true,        "weekly",
          "p",         maintenance::Stage::kDismissed,
          {1, 2},      "due",
          "withdrawn", "me",
          "why",       3,
          4,           55.5,
          {-5, 6},     maintenance::Dismisser::kScheduler,
          7,           "T/B",
          "week",      maintenance::HealthAlarm{{-1, 2}, true, true, "worn", -3, 4.5, 6, 7},
          -8,          {9},
          -10,         true,
          true,        true,
          -11},
      Job{9, "fit", "program p", "me", Job::Stage::kCancelled, 1, 2, "not UTF-8: \xff", 8, 10},
      JobData{std::string("\0\xff", 2)},
      maintenance::Program{
          .name = "p",
          .pm_classes =
              {{.name = "c", .crew = "etch", .technicians = 2, .early = 3, .shifts = {"Day"}}},
          .release = {maintenance::ReleaseRule::kScheduled, 0, 0},
          .horizon = 4},
      maintenance::Program{.release = {maintenance::ReleaseRule::kScheduled, 0, 1}},
      maintenance::Recommendation{.planned_start = -1},
      calendar::Crew{"etch", true, 1, {{"Day", 2}, {"Night", 3}}, {{{-4, 5}, 6}}},
      calendar::Forecast{"Set", -1, 2, {0.5, 3}, 4},
      calendar::BookedSeries{"T/A", "weekly", -1, 2, {{3, -4, "me"}, {5, 6, ""}}},
      CalendarFeed{"etch", "ab", {1, {"T", "U"}, "crew"}},
  };
}

TEST(RecordTest, EveryFieldOfEveryKindReadsBack) {
  std::set<size_t> kinds;
  for (const Record::Content& content : ContentOfEachKind()) {
    const Record record = {7, -8, "caller", content};
    EXPECT_EQ(Require(DecodeRecord(7, EncodeRecord(record))), record)
        << KindName(KindNumberOf(content));
    kinds.insert(content.index());
  }
  EXPECT_EQ(kinds.size(), std::variant_size_v<Record::Content>) << "add an example of the new kind";
}

TEST(RecordTest, AnyChangedOrMissingByteIsDamage) {
  const std::string whole = EncodeRecord({7, 8, "caller", Revocation{3, "T", 1, "you", "wrong"}});
  for (size_t i = 0; i < whole.size(); ++i) {
    std::string changed = whole;
    changed[i] ^= 4;
    EXPECT_TRUE(absl::IsDataLoss(DecodeRecord(7, changed).status())) << i;
    EXPECT_TRUE(absl::IsDataLoss(DecodeRecord(7, whole.substr(0, i)).status())) << i;
  }
  EXPECT_TRUE(absl::IsDataLoss(DecodeRecord(6, whole).status()));
}

TEST(RecordTest, FieldsOfALaterReleaseArePassedOver) {
  const std::string field_99 = Bytes("9806 01");
  const std::string in_content = Envelope(10, Bytes("0a 01 78") + field_99);
  const Record expected = {5, 1, "", JobData{"x"}};
  EXPECT_EQ(Require(DecodeRecord(5, in_content)), expected);
  EXPECT_EQ(Require(DecodeRecord(5, Seal(std::string(Unseal(in_content).value()) + field_99))),
            expected);
}

TEST(RecordTest, AKindOrAValueOfALaterReleaseIsRefusedAsSuch) {
  const absl::Status kind = DecodeRecord(5, Envelope(99, "")).status();
  EXPECT_TRUE(absl::IsFailedPrecondition(kind));
  EXPECT_THAT(kind.ToString(),
              HasSubstr("revision 5 has the kind 99, which this fabtrack does not know"));
  EXPECT_THAT(DecodeRecord(5, Envelope(9, Bytes("28 2a"))).status().ToString(),
              HasSubstr("the value 42"));
}

TEST(RecordTest, WhatTodaysRulesWouldRefuseIsStillRead) {
  e10::ToolDefinition tool = {.name = std::string(5'000, 'T') + "\n"};
  while (tool.modules.size() <= e10::kMaxModules)
    tool.modules.push_back({std::to_string(tool.modules.size())});
  const maintenance::Program program = {
      .name = " ",
      .health = maintenance::HealthRule{.costs = {5, 1}, .window = 1'000'000},
      .notice = -1};
  ASSERT_FALSE(Validate(tool).ok());
  ASSERT_FALSE(Validate(program).ok());
  for (const Record::Content& content :
       std::vector<Record::Content>{PlantUpdate{.tools = {{0, tool}}}, program}) {
    EXPECT_EQ(Require(DecodeRecord(1, EncodeRecord({1, 0, "", content}))).content, content);
  }
}

TEST(RecordTest, ADefinitionThatCouldNotBeMappedIsDamage) {
  for (const e10::ToolDefinition& tool : std::vector<e10::ToolDefinition>{
           {.name = "T/U"},
           {.name = "T", .modules = {{"A"}, {"a"}}},
           {.name = "T", .modules = {{"A"}}, .key_group = {{"B"}}},
           {.name = "T", .modules = {{"A"}}, .process_sets = {{"P", {{"P"}}}}},
           {.name = "T", .modules = {{"A"}}, .process_sets = {{"P"}}},
       }) {
    const std::string bytes = EncodeRecord({1, 0, "", PlantUpdate{.tools = {{0, tool}}}});
    EXPECT_TRUE(absl::IsDataLoss(DecodeRecord(1, bytes).status()));
  }
}

TEST(ReceiptTest, HasTheBytesOfItsMessage) {
  const Receipt receipt = {0x0102, true, 3, 4, {{5, 6, "x"}}};
  const std::string stored =
      Seal(Bytes("09 0201000000000000 1001 1803 2004 2a07 0805 1006 1a0178"));
  EXPECT_EQ(EncodeReceipt(receipt), stored);
  EXPECT_EQ(Require(DecodeReceipt(stored)), receipt);
}

}  // namespace
}  // namespace fabtrack::storage
