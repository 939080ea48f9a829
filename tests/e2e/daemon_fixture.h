// A test with a daemon of its own, on an empty database.

#ifndef FABTRACK_TESTS_E2E_DAEMON_FIXTURE_H_
#define FABTRACK_TESTS_E2E_DAEMON_FIXTURE_H_

#include <memory>
#include <string>
#include <vector>

#include "clients/cpp/client.h"
#include "fabtrack/v1/ingest.pb.h"
#include "gtest/gtest.h"
#include "proto/support/time_text.h"
#include "proto/support/timestamp.h"
#include "tests/e2e/programs.h"

namespace fabtrack::e2e {

// `time` is the hour and minute on 2024-03-04 in UTC.
inline v1::Event StateEvent(const std::string& entity, const std::string& time,
                            const std::string& state, const std::string& reason = "") {
  v1::Event event;
  event.set_entity(entity);
  *event.mutable_time() = ToTimestamp(ParseRfc3339("2024-03-04T" + time + "Z").value());
  event.set_state(state);
  event.set_reason(reason);
  return event;
}

class DaemonFixture : public testing::Test {
 protected:
  Client Connect() const { return Client::Connect(daemon->address()).value(); }

  // Stores the events as one batch, and gives its revision.
  int64_t Send(const std::vector<v1::Event>& events) const {
    v1::SendBatchRequest request;
    request.mutable_batch()->mutable_events()->Add(events.begin(), events.end());
    const v1::Ack ack = Connect().Call<v1::SendBatchResponse>(request).value().ack();
    EXPECT_EQ(ack.stored(), events.size()) << ack.DebugString();
    return ack.revision();
  }

  // The output of a command that must succeed.
  std::string Output(const std::vector<std::string>& arguments) const {
    const Outcome outcome = daemon->Run(arguments);
    EXPECT_EQ(outcome.exit_code, 0) << outcome.err;
    return outcome.out;
  }

  ScratchFolder folder;
  const std::string database = folder.Path("fab.db");
  std::unique_ptr<RunningDaemon> daemon = std::make_unique<RunningDaemon>(database);
};

}  // namespace fabtrack::e2e

#endif  // FABTRACK_TESTS_E2E_DAEMON_FIXTURE_H_
