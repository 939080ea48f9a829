#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

std::unique_ptr<Stream> Watch(const TestDaemon& daemon, std::optional<int64_t> after_revision,
                              const std::string& entity = "") {
  v1::WatchRequest request;
  if (after_revision) request.set_after_revision(*after_revision);
  if (!entity.empty()) request.add_entities(entity);
  std::unique_ptr<Stream> stream = Require(daemon.client().OpenStream<v1::WatchRequest>());
  stream->Write(request);
  stream->WritesDone();
  return stream;
}

// All responses up to `revision`, as one.
v1::WatchResponse ReadUpTo(Stream& stream, int64_t revision) {
  v1::WatchResponse all;
  v1::WatchResponse next;
  while ((!all.has_revision() || all.revision() < revision) && stream.Read(next)) {
    all.MergeFrom(next);
  }
  return all;
}

std::vector<std::string> Changes(const v1::WatchResponse& response) {
  std::vector<std::string> changes;
  for (const auto& change : response.changes()) changes.push_back(change.entity() + Brief(change));
  return changes;
}

v1::Event Numbered(int64_t number) {
  v1::Event event = StateEvent("00:00", "T", number % 2 == 0 ? "SBY" : "PRD");
  event.mutable_time()->set_seconds(event.time().seconds() + number);
  return event;
}

TEST(WatchTest, StartsWithASnapshotAndThenFollowsDerivedStatesToo) {
  const TestDaemon daemon;
  Require(daemon.Apply("tools: {name: CT, modules: {name: A}}"));
  const int64_t start = daemon.Send({StateEvent("01:00", "CT/A", "PRD")}).revision();
  const auto stream = Watch(daemon, std::nullopt, "ct");
  const v1::WatchResponse snapshot = ReadUpTo(*stream, start);
  EXPECT_TRUE(snapshot.snapshot());
  ASSERT_EQ(snapshot.statuses_size(), 1);
  EXPECT_EQ(Brief(snapshot.statuses(0).current()), "01:00- 1000");

  const v1::Ack ack =
      daemon.Send({StateEvent("02:00", "CT/A", "5300"), StateEvent("03:00", "CT/A", "SBY"),
                   StateEvent("03:00", "X", "SBY")});
  const v1::WatchResponse news = ReadUpTo(*stream, ack.revision());
  EXPECT_FALSE(news.snapshot());
  EXPECT_THAT(Changes(news), ElementsAre("CT02:00- 5300 <CT/A", "CT03:00- 2000"));
  EXPECT_THAT(news.revised(), IsEmpty());
}

TEST(WatchTest, FollowsARenameAndSaysWhatIsGone) {
  const TestDaemon daemon;
  const int64_t known = daemon.Send({StateEvent("01:00", "T", "PRD")}).revision();
  const auto stream = Watch(daemon, known, "T");
  ReadUpTo(*stream, known);
  Require(daemon.Ask<v1::RenameEntityResponse, v1::RenameEntityRequest>(
      "{entity: T, new_name: U, author: me, grounds: moved}"));
  const v1::WatchResponse news = ReadUpTo(*stream, known + 1);
  EXPECT_THAT(news.gone_entities(), ElementsAre("T"));
  ASSERT_EQ(news.revised_size(), 1);
  EXPECT_EQ(news.revised(0).entity(), "U");
  EXPECT_FALSE(news.revised(0).period().has_from());
  const int64_t later = daemon.Send({StateEvent("02:00", "T", "SBY")}).revision();
  EXPECT_THAT(Changes(ReadUpTo(*stream, later)), ElementsAre("U02:00- 2000"));
}

TEST(WatchTest, GivesNoticeOfThePeriodThatALateEventRevised) {
  const TestDaemon daemon;
  const int64_t known =
      daemon.Send({StateEvent("01:00", "T", "PRD"), StateEvent("05:00", "T", "SBY")}).revision();
  const int64_t late = daemon.Send({StateEvent("03:00", "T", "UDT")}).revision();
  const v1::WatchResponse news = ReadUpTo(*Watch(daemon, known), late);
  ASSERT_EQ(news.revised_size(), 1);
  EXPECT_EQ(news.revised(0).period().from().seconds(), Time("03:00").seconds());
  EXPECT_EQ(news.revised(0).period().to().seconds(), Time("05:00").seconds());
  EXPECT_EQ(Brief(news.statuses(0).current()), "05:00- 2000");
}

TEST(WatchTest, ALateRepairRevisesThePeriodInWhichItsFailureCounts) {
  const TestDaemon daemon;
  const int64_t known =
      daemon.Send({StateEvent("01:00", "T", "5100"), StateEvent("05:00", "T", "SBY")}).revision();
  const int64_t late = daemon.Send({StateEvent("03:00", "T", "5300")}).revision();
  const v1::WatchResponse news = ReadUpTo(*Watch(daemon, known), late);
  ASSERT_EQ(news.revised_size(), 1);
  EXPECT_EQ(news.revised(0).period().from().seconds(), Time("01:00").seconds());
}

TEST(WatchTest, AnEventBeforeAnAmendmentsEndIsNoticedAsLate) {
  const TestDaemon daemon;
  daemon.Send({StateEvent("01:00", "T", "PRD")});
  v1::CreateAmendmentRequest request;
  v1::Amendment& amendment = *request.mutable_amendment();
  amendment.set_entity("T");
  *amendment.mutable_period() = Between("03:00", "04:00");
  amendment.set_state("UDT");
  amendment.set_author("lin");
  amendment.set_grounds("service report");
  const int64_t known =
      Require(daemon.client().Call<v1::CreateAmendmentResponse>(request)).amendment().id();
  const int64_t late = daemon.Send({StateEvent("02:00", "T", "UDT")}).revision();
  EXPECT_EQ(ReadUpTo(*Watch(daemon, known), late).revised_size(), 1);
}

TEST(WatchTest, ResentBatchesAreStoredOnceAndAResumedWatchHasNoGap) {
  TestDaemon daemon;
  v1::WatchResponse seen;
  {
    const auto stream = Watch(daemon, std::nullopt);
    ReadUpTo(*stream, 0);
    for (int64_t i = 1; i <= 30; ++i) daemon.Send({Numbered(i)}, "host", i);
    seen = ReadUpTo(*stream, 30);
  }
  for (int64_t i = 31; i <= 100; ++i) daemon.Send({Numbered(i)}, "host", i);
  daemon.Restart();

  const auto ingest = Require(daemon.client().OpenStream<v1::StreamBatchesRequest>());
  for (int64_t i = 50; i <= 120; ++i) {
    v1::StreamBatchesRequest request;
    request.mutable_batch()->set_source("host");
    request.mutable_batch()->set_sequence(i);
    *request.mutable_batch()->add_events() = Numbered(i);
    v1::StreamBatchesResponse response;
    ASSERT_TRUE(ingest->Write(request) && ingest->Read(response));
    EXPECT_EQ(response.ack().duplicate(), i <= 100);
    EXPECT_EQ(response.ack().revision(), i);
  }
  ingest->WritesDone();
  Require(ingest->Finish());

  seen.MergeFrom(ReadUpTo(*Watch(daemon, seen.revision()), 120));
  ASSERT_EQ(seen.changes_size(), 120);
  for (int i = 0; i < 120; ++i) {
    EXPECT_EQ(seen.changes(i).start().seconds(), Numbered(i + 1).time().seconds());
  }
  EXPECT_EQ(daemon.History("T").size(), 120);
}

TEST(WatchTest, AReaderThatIsFarBehindGetsANoticeForWhatIsLeftOut) {
  const TestDaemon daemon;
  for (int64_t batch = 0; batch < 3; ++batch) {
    std::vector<v1::Event> events;
    for (int64_t i = 1; i <= 10'000; ++i) events.push_back(Numbered((batch * 10'000) + i));
    daemon.Send(events);
  }
  const v1::WatchResponse news = ReadUpTo(*Watch(daemon, 0), 3);
  ASSERT_LT(news.changes_size(), 30'000);
  ASSERT_EQ(news.revised_size(), 1);
  EXPECT_LE(news.revised(0).period().from().seconds(),
            Numbered(news.changes_size() + 1).time().seconds());
  EXPECT_FALSE(news.revised(0).period().has_to());
}

// It is 02:00, and the tool CT has the module A, which is down, and B, which is productive. From
// 05:00 its process set uses B in place of A.
class DatedChangeTest : public testing::Test {
 protected:
  DatedChangeTest() {
    daemon_.SetNow(Time("02:00"));
    Require(daemon_.Apply(
        "tools: {name: CT, modules: [{name: A}, {name: B}], process_sets: {name: P, steps: [A]}}"));
    known_ = daemon_.Send({StateEvent("01:00", "CT/A", "UDT"), StateEvent("01:00", "CT/B", "PRD")})
                 .revision();
  }

  void DefineAhead() {
    known_ = Require(daemon_.Apply(R"(
      effective_from: 2024-03-04T05:00:00Z
      tools: {name: CT, modules: [{name: A}, {name: B}], process_sets: {name: P, steps: [B]}})"))
                 .revision();
  }

  // Reads on until a response has a change.
  static v1::WatchResponse AwaitChange(Stream& stream) {
    v1::WatchResponse news;
    while (stream.Read(news) && news.changes().empty()) {
    }
    return news;
  }

  v1::WatchResponse Resume(const std::string& more) const {
    const auto stream = Require(daemon_.client().OpenStream<v1::WatchRequest>());
    stream->Write(FromYaml<v1::WatchRequest>(
        absl::StrCat("{entities: CT/P, after_revision: ", known_, more, "}")));
    return ReadUpTo(*stream, known_);
  }

  TestDaemon daemon_;
  int64_t known_ = 0;
};

TEST_F(DatedChangeTest, AWatchSpeaksWhenADefinitionTakesEffect) {
  const auto opened_before = Watch(daemon_, std::nullopt, "CT/P");
  ReadUpTo(*opened_before, known_);
  DefineAhead();
  EXPECT_THAT(ReadUpTo(*opened_before, known_).changes(), IsEmpty());
  const auto opened_after = Watch(daemon_, std::nullopt, "CT/P");
  const auto resumed = Watch(daemon_, known_, "CT/P");
  ReadUpTo(*opened_after, known_);
  ReadUpTo(*resumed, known_);

  daemon_.SetNow(Time("05:00"));
  for (Stream* stream : {opened_before.get(), opened_after.get(), resumed.get()}) {
    const v1::WatchResponse news = AwaitChange(*stream);
    EXPECT_THAT(Changes(news), ElementsAre("CT/P05:00- 1000"));
    ASSERT_EQ(news.statuses_size(), 1);
    EXPECT_EQ(Brief(news.statuses(0).current()), "05:00- 1000");
    EXPECT_EQ(news.revision(), known_);
  }

  // It is said once.
  daemon_.SetNow(Time("07:00"));
  daemon_.Send({StateEvent("06:00", "CT/B", "SBY")});
  EXPECT_THAT(Changes(AwaitChange(*resumed)), ElementsAre("CT/P06:00- 2000"));
}

TEST_F(DatedChangeTest, AResumedWatchHearsOfItUnlessItHasBefore) {
  DefineAhead();
  daemon_.SetNow(Time("06:00"));
  daemon_.Restart();
  EXPECT_THAT(Changes(Resume("")), ElementsAre("CT/P05:00- 1000"));
  const v1::WatchResponse news = Resume(", after_time: 2024-03-04T04:59:59Z");
  EXPECT_THAT(Changes(news), ElementsAre("CT/P05:00- 1000"));
  EXPECT_EQ(news.time().seconds(), Time("06:00").seconds());
  EXPECT_THAT(Resume(", after_time: 2024-03-04T05:00:00Z").statuses(), IsEmpty());
}

TEST_F(DatedChangeTest, AWatchSpeaksWhenARetirementTakesEffect) {
  Require(daemon_.Ask<v1::RetireEntityResponse, v1::RetireEntityRequest>(
      "{entity: CT, time: 2024-03-04T05:00:00Z, author: me, grounds: sold}"));
  const auto stream = Watch(daemon_, std::nullopt, "CT/B");
  EXPECT_EQ(ReadUpTo(*stream, known_ + 1).statuses(0).current().code(), "1000");
  daemon_.SetNow(Time("05:30"));
  const v1::WatchResponse news = AwaitChange(*stream);
  ASSERT_EQ(news.changes_size(), 1);
  EXPECT_EQ(news.changes(0).start().seconds(), Time("05:00").seconds());
  EXPECT_NE(news.statuses(0).current().code(), "1000");
}

TEST(WatchTest, ARevisionThatTheDatabaseHasNotReachedIsRefused) {
  const TestDaemon daemon;
  EXPECT_TRUE(absl::IsOutOfRange(Watch(daemon, 1)->Finish()));
}

}  // namespace
}  // namespace fabtrack::test
