// Any node serves any call, whichever feature it is of and whichever transport carries it.

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>

#include <csignal>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/time/clock.h"
#include "fabtrack/v1/calendar.pb.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/job.pb.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "tests/cluster/site/await.h"
#include "tests/cluster/site/site.h"
#include "tests/support/value.h"

namespace fabtrack::faults {
namespace {

using test::Require;
using testing::HasSubstr;

template <class Message>
Message FromTextFormat(const std::string& text) {
  Message message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message)) << text;
  return message;
}

class AnyNodeTest : public testing::Test {
 protected:
  explicit AnyNodeTest(SiteOptions options = {.faulty = false}) : site_(options) {}

  // The first or the second node after the leader.
  Machine& Follower(int place = 1) { return site_.machine(site_.Leader().number + place); }

  std::string Output(const Machine& machine, const Words& arguments) const {
    const e2e::Outcome outcome = site_.Run(machine.grpc_port.address(), arguments);
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return outcome.out;
  }

  // T1 stands by from five days ago, so its weekly PM is due in two.
  void TrackATool(const Machine& machine) const {
    Output(machine, {"apply", files_.Write("plant.yaml", R"(
      timezone: UTC
      crews: {name: etch, technicians: 1}
      pm_programs:
        - {name: p, entities: T1, release: scheduled,
           pm_classes: {name: weekly, calendar_time: 7d, duration: 2h, crew: etch}})")});
    Output(machine, {"import", EventFile("SBY")});
  }

  std::string EventFile(const std::string& state) const {
    return files_.Write(state + ".csv",
                        absl::StrCat("entity,time,state\nT1,", InHours(-120), ",", state, "\n"));
  }

  std::string InHours(int hours) const {
    return absl::FormatTime("%Y-%m-%dT%H:00:00Z", now_ + absl::Hours(hours), absl::UTCTimeZone());
  }

  static v1::EntityStatus OnlyStatus(const Client& client) {
    const auto list = Require(client.Call<v1::ListStatusesResponse>(v1::ListStatusesRequest()));
    EXPECT_EQ(list.statuses_size(), 1);
    return list.statuses().empty() ? v1::EntityStatus() : list.statuses(0);
  }

  // Gives the body, and then the status on a line of its own.
  static std::string Http(const Machine& machine, const std::string& path, const Words& more = {}) {
    Words command = {"/usr/bin/env",
                     "curl",
                     "--silent",
                     "--noproxy",
                     "*",
                     "--write-out",
                     "\n%{http_code}",
                     absl::StrCat("http://", machine.http_port.address(), path)};
    command.insert(command.end(), more.begin(), more.end());
    return e2e::Process(command, "").Wait().out;
  }

  static std::string Post(const Machine& machine, const std::string& rpc, const std::string& json,
                          const std::string& header = "Accept: */*") {
    return Http(machine, "/fabtrack.v1." + rpc,
                {"-H", "Content-Type: application/json", "-H", header, "--data", json});
  }

  Site site_;
  test::ScratchFolder files_;
  absl::Time now_ = absl::Now();
};

TEST_F(AnyNodeTest, CorrectionsAndReplacementsGoThroughAFollowerAndShowOnEveryNode) {
  site_.Start();
  const Machine& follower = Follower();
  TrackATool(follower);
  const auto imports =
      Require(follower.client->Call<v1::ListImportsResponse>(v1::ListImportsRequest()));
  ASSERT_EQ(imports.imports_size(), 1);
  Output(follower, {"import", EventFile("ENG"), "--replace", absl::StrCat(imports.imports(0).id()),
                    "--author", "a", "--why", "g"});
  Require(follower.client->Call<v1::RenameEntityResponse>(FromTextFormat<v1::RenameEntityRequest>(
      "entity: 'T1' new_name: 'T2' author: 'a' grounds: 'g'")));
  for (const Machine& each : site_.machines()) {
    EXPECT_EQ(OnlyStatus(*each.client).entity(), "T2");
    EXPECT_THAT(Output(each, {"status"}), HasSubstr("ENG"));
    Output(each, {"verify"});
  }
}

TEST_F(AnyNodeTest, APinAndTheWorklistOutlastTheLeaderThatStoredThem) {
  site_.Start();
  Machine& first = site_.Leader();
  const Machine& follower = Follower();
  TrackATool(follower);
  Output(follower, {"pm", "pin", "T1:weekly:1", "--at", InHours(80), "--author", "days"});
  const auto ids = [&] {
    std::vector<int64_t> found;
    const auto list = Require(
        follower.client->Call<v1::ListRecommendationsResponse>(v1::ListRecommendationsRequest()));
    for (const v1::Recommendation& each : list.recommendations()) found.push_back(each.id());
    return found;
  };
  const std::vector<int64_t> before = ids();
  ASSERT_THAT(before, testing::SizeIs(1));
  const std::string feed =
      Require(follower.client->Call<v1::CreateCalendarFeedResponse>(
                  FromTextFormat<v1::CreateCalendarFeedRequest>("feed { name: 'nights' }")))
          .path();

  first.daemon.Stop(SIGKILL);
  site_.AwaitSettled();
  EXPECT_EQ(ids(), before);
  const std::string start = "DTSTART:" + absl::StrReplaceAll(InHours(80), {{"-", ""}, {":", ""}});
  for (const Machine& each : site_.machines()) {
    if (!each.daemon.started()) continue;
    EXPECT_THAT(Output(each, {"pm", "calendar"}), HasSubstr("pinned by days"));
    EXPECT_THAT(Http(each, feed), HasSubstr(start));
  }
}

TEST_F(AnyNodeTest, HttpIsPassedOnWithTheLeadersAnswersAndRefusals) {
  site_.Start();
  const std::string batch = R"({"batch": {"source": "mes", "sequence": 1, "events": [
      {"entity": "T1", "time": "2024-03-04T08:00:00Z", "state": "PRD"}]}})";
  EXPECT_THAT(Post(Follower(1), "IngestService/SendBatch", batch), testing::EndsWith("\n200"));
  EXPECT_THAT(Post(Follower(2), "IngestService/SendBatch", batch),
              HasSubstr(R"("duplicate":true)"));
  EXPECT_THAT(Post(Follower(), "JobService/GetJob", R"({"id": 99})"),
              AllOf(HasSubstr("there is no job 99"), testing::EndsWith("\n404")));
  EXPECT_THAT(Http(site_.Leader(), "/metrics"), HasSubstr("\nfabtrack_cluster_is_leader 1"));
  EXPECT_THAT(Http(Follower(), "/metrics"), HasSubstr("\nfabtrack_cluster_is_leader 0"));
  for (const Machine& each : site_.machines()) EXPECT_EQ(Http(each, "/healthz"), "ok\n\n200");
}

TEST_F(AnyNodeTest, ANodeWithNoQuorumEndsItsWatchesAndAnswersOnlyWhatMayBeStale) {
  site_.Start();
  const Machine& lone = Follower();
  TrackATool(lone);
  EXPECT_EQ(OnlyStatus(*lone.client).entity(), "T1");
  const auto watch = Require(lone.client->OpenStream<v1::WatchRequest>());
  v1::WatchResponse news;
  ASSERT_TRUE(watch->Write(v1::WatchRequest()));
  ASSERT_TRUE(watch->Read(news));

  for (Machine& each : site_.machines()) {
    if (&each != &lone) each.member.Stop(SIGKILL);
  }
  while (watch->Read(news)) news.Clear();
  const absl::Status end = watch->Finish();
  EXPECT_TRUE(absl::IsUnavailable(end));
  EXPECT_THAT(std::string(end.message()), HasSubstr("no quorum"));

  const std::string stale = "Fabtrack-Stale-Read: true";
  EXPECT_THAT(Post(lone, "HistoryService/ListStatuses", "{}"), HasSubstr("no quorum"));
  EXPECT_THAT(Post(lone, "HistoryService/ListStatuses", "{}", stale), HasSubstr("T1"));
  EXPECT_THAT(Post(lone, "CalendarService/ListPlannedPms", "{}", stale), HasSubstr("T1:weekly:1"));
  EXPECT_THAT(Post(lone, "IngestService/GetSource", R"({"source": "mes"})", stale),
              HasSubstr("no quorum"));
  EXPECT_THAT(Http(lone, "/healthz"), testing::EndsWith("\n503"));
  EXPECT_THAT(Http(lone, "/metrics"),
              AllOf(HasSubstr("\nfabtrack_cluster_quorum 0"), HasSubstr("\nfabtrack_readable 1")));
  Output(lone, {"verify"});
}

TEST_F(AnyNodeTest, ANodeThatStartsBeforeEtcdSaysSoAndThenJoins) {
  Machine& early = site_.machine(0);
  site_.StartDaemon(early);
  Await("the node says why it waits",
        [&] { return absl::StrContains(Site::View(early).problem(), "has not joined"); });
  EXPECT_THAT(Http(early, "/healthz"), testing::EndsWith("\n503"));
  EXPECT_THAT(Http(early, "/metrics"), HasSubstr("\nfabtrack_readable 0"));
  site_.Start();
  TrackATool(early);
  EXPECT_EQ(OnlyStatus(*early.client).entity(), "T1");
}

TEST_F(AnyNodeTest, OnlyTheNamedLeaderResigns) {
  site_.Start();
  const Machine& first = site_.Leader();
  const Machine& follower = Follower();
  const auto resign = [&](const std::string& name) {
    v1::ResignLeaderRequest request;
    request.set_node(name);
    return follower.client->Call<v1::ResignLeaderResponse>(request);
  };
  EXPECT_TRUE(absl::IsNotFound(resign("z").status()));
  EXPECT_EQ(Require(resign(follower.name)).node(), "");
  // It is refused until another node has said that it is ready.
  Await("the leader resigns", [&] { return resign(first.name).ok(); });
  Await("another node leads", [&] { return &site_.Leader() != &first; });
  site_.AwaitSettled();
  EXPECT_EQ(Require(resign(first.name)).node(), "");
}

class SecuredNodeTest : public AnyNodeTest {
 protected:
  SecuredNodeTest() : AnyNodeTest({.faulty = false, .secured = true}) {}
};

TEST_F(SecuredNodeTest, TheJournalNamesTheCallerAndNotThePeerAlsoAfterAReload) {
  site_.Start();
  Machine& follower = Follower();
  TrackATool(follower);
  follower.daemon.Signal(SIGHUP);
  Await("the node has reloaded",
        [&] { return absl::StrContains(follower.daemon.Log(), "reload: done"); });
  const auto made = Require(follower.client->Call<v1::CreateCalendarFeedResponse>(
      FromTextFormat<v1::CreateCalendarFeedRequest>("feed { name: 'nights' }")));
  EXPECT_EQ(made.feed().creator(), "operator");

  // A node's certificate gives no right of its own to make queries.
  const test::ScratchFolder& keys = site_.certificates();
  const Client peer =
      Require(Client::Connect(follower.grpc_port.address(), {.ca_file = keys.Path("ca.pem"),
                                                             .certificate_file = keys.Path("a.pem"),
                                                             .key_file = keys.Path("a.key")}));
  EXPECT_TRUE(absl::IsPermissionDenied(
      peer.Call<v1::ListStatusesResponse>(v1::ListStatusesRequest()).status()));
}

}  // namespace
}  // namespace fabtrack::faults
