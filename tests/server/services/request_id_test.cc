// A request with an id is stored once, however often it comes.

#include <gmock/gmock.h>

#include <string>
#include <thread>
#include <vector>

#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {
namespace {

class RequestIdTest : public testing::Test {
 protected:
  RequestIdTest() { daemon_.Send({StateEvent("08:00", "T1", "PRD")}); }

  absl::StatusOr<v1::Amendment> Amend(const std::string& id,
                                      const std::string& state = "UDT") const {
    auto request =
        FromYaml<v1::CreateAmendmentRequest>("amendment: {entity: T1, author: a, grounds: g}");
    *request.mutable_amendment()->mutable_period() = Between("09:00", "10:00");
    request.mutable_amendment()->set_state(state);
    request.set_request_id(id);
    ASSIGN_OR_RETURN(const auto response,
                     daemon_.client().Call<v1::CreateAmendmentResponse>(request));
    return response.amendment();
  }

  absl::StatusOr<int64_t> CreateJob(const std::string& id) const {
    auto request = FromYaml<v1::CreateJobRequest>(R"(
      work:
        net:
          method: solve
          net: {places: {name: p, tokens: 1}, measures: {name: x, value: throughput(t)},
                transitions: {name: t, rate: 1, takes: {p: 1}, gives: {p: 1}}})");
    request.set_request_id(id);
    ASSIGN_OR_RETURN(const auto response, daemon_.client().Call<v1::CreateJobResponse>(request));
    return response.job().id();
  }

  int CountAmendments() const {
    return Require(daemon_.client().Call<v1::ListAmendmentsResponse>(v1::ListAmendmentsRequest()))
        .records_size();
  }

  TestDaemon daemon_;
};

TEST_F(RequestIdTest, ARepeatGetsTheFirstAnswerEvenAfterARestart) {
  const v1::Amendment first = Require(Amend("r1"));
  const int64_t job = Require(CreateJob("r2"));
  daemon_.Restart();
  daemon_.SetNow(Time("09:30"));  // A new amendment could not end at 10:00.
  EXPECT_EQ(Require(Amend("r1")).DebugString(), first.DebugString());
  EXPECT_EQ(Require(CreateJob("r2")), job);
  EXPECT_EQ(CountAmendments(), 1);
}

TEST_F(RequestIdTest, RepeatsThatComeAtOnceStoreOne) {
  std::vector<int64_t> ids(8);
  {
    std::vector<std::jthread> callers;
    for (int64_t& id : ids) callers.emplace_back([this, &id] { id = Require(Amend("r1")).id(); });
  }
  EXPECT_THAT(ids, testing::Each(ids.front()));
  EXPECT_EQ(CountAmendments(), 1);
}

TEST_F(RequestIdTest, WithoutAnIdEachCallStores) {
  EXPECT_NE(Require(Amend("")).id(), Require(Amend("")).id());
  EXPECT_NE(Require(CreateJob("")), Require(CreateJob("")));
}

TEST_F(RequestIdTest, AnIdOfAnotherRequestOrTooLongIsRefused) {
  Require(Amend("r1"));
  EXPECT_TRUE(absl::IsAlreadyExists(Amend("r1", "SDT").status()));
  EXPECT_TRUE(absl::IsAlreadyExists(CreateJob("r1").status()));
  EXPECT_EQ(Amend(std::string(129, 'x')).status(),
            absl::InvalidArgumentError("request_id: has 129 bytes; the limit is 128"));
  Require(Amend(std::string(128, 'x')));
}

TEST_F(RequestIdTest, ARefusedRequestDoesNotUseUpItsId) {
  EXPECT_TRUE(absl::IsInvalidArgument(Amend("r1", "no state").status()));
  Require(Amend("r1"));
}

}  // namespace
}  // namespace fabtrack::test
