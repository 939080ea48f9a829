// A daemon on a clock that the test sets, with what the tests of the worklist's rules share. Times
// are in hours since the start of 2024-03-04, UTC.

#ifndef FABTRACK_TESTS_SERVER_SCHEDULER_WORKLIST_FIXTURE_H_
#define FABTRACK_TESTS_SERVER_SCHEDULER_WORKLIST_FIXTURE_H_

#include <gmock/gmock.h>

#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "fabtrack/v1/maintenance.pb.h"
#include "proto/support/timestamp.h"
#include "tests/support/daemon/test_daemon.h"
#include "tests/support/value.h"

namespace fabtrack::test {

class WorklistFixture : public testing::Test {
 protected:
  static google::protobuf::Timestamp AtHour(double hour) {
    return ToTimestamp(ToAbslTime(Time("00:00")) + absl::Seconds(std::llround(3'600 * hour)));
  }
  static double HourOf(const google::protobuf::Timestamp& time) {
    return absl::ToDoubleHours(ToAbslTime(time) - ToAbslTime(Time("00:00")));
  }

  static v1::Event EventAt(double hour, const std::string& entity, const std::string& state,
                           const std::string& pm_class = "") {
    v1::Event event = StateEvent("00:00", entity, state);
    *event.mutable_time() = AtHour(hour);
    event.set_pm_class(pm_class);
    return event;
  }

  void SetHour(double hour) { daemon_.SetNow(AtHour(hour)); }

  void SendScore(double hour, const std::string& entity, double score) {
    v1::Batch batch;
    v1::Reading& reading = *batch.add_readings();
    reading.set_entity(entity);
    *reading.mutable_time() = AtHour(hour);
    reading.set_score(score);
    daemon_.SendBatch(batch);
  }

  v1::ListRecommendationsResponse List(const std::string& request = "{}") {
    return Require(
        daemon_.Ask<v1::ListRecommendationsResponse, v1::ListRecommendationsRequest>(request));
  }

  v1::Recommendation Accept(int64_t id) {
    return Require(Decide<v1::AcceptRecommendationResponse, v1::AcceptRecommendationRequest>(id))
        .recommendation();
  }
  void Defer(int64_t id, double until_hour) {
    Require(Decide<v1::DeferRecommendationResponse, v1::DeferRecommendationRequest>(
        id, absl::FormatTime(", until: %Y-%m-%dT%H:%M:%SZ", ToAbslTime(AtHour(until_hour)),
                             absl::UTCTimeZone())));
  }
  void Dismiss(int64_t id) {
    Require(Decide<v1::DismissRecommendationResponse, v1::DismissRecommendationRequest>(id));
  }
  absl::StatusOr<v1::ReopenRecommendationResponse> Reopen(int64_t id) {
    return Decide<v1::ReopenRecommendationResponse, v1::ReopenRecommendationRequest>(id);
  }

  TestDaemon daemon_;

 private:
  template <class Response, class Request>
  absl::StatusOr<Response> Decide(int64_t id, const std::string& more = "") {
    return daemon_.Ask<Response, Request>(
        absl::StrCat("{planner: nights, grounds: agreed, id: ", id, more, "}"));
  }
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SERVER_SCHEDULER_WORKLIST_FIXTURE_H_
