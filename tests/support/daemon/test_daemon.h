// A real daemon in the test's own process, on a scratch database and with a clock that the test
// sets.

#ifndef FABTRACK_TESTS_SUPPORT_DAEMON_TEST_DAEMON_H_
#define FABTRACK_TESTS_SUPPORT_DAEMON_TEST_DAEMON_H_

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "clients/cpp/client.h"
#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/job.pb.h"
#include "fabtrack/v1/metrics.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "server/daemon.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::test {

// RFC 3339, or "HH:MM" or "HH:MM:SS" on 2024-03-04 in UTC.
google::protobuf::Timestamp Time(const std::string& text);

v1::Period Between(const std::string& from, const std::string& to);

v1::Event StateEvent(const std::string& time, const std::string& entity, const std::string& state);
v1::Event CycleEvent(const std::string& time, const std::string& entity, int64_t cycles);

void ReadYamlInto(const std::string& yaml, google::protobuf::Message& message);
template <class Message>
Message FromYaml(const std::string& yaml) {
  Message message;
  ReadYamlInto(yaml, message);
  return message;
}

// "11:30-12:25 2000", with the reason and "<CAUSE" if it has them. An open one has no end.
std::string Brief(const v1::StateInterval& interval);

// The methods that return no status fail the test on an error.
class TestDaemon {
 public:
  // The clock starts at 2025-01-01.
  TestDaemon();

  void Stop();
  void Restart();
  // Restarts it for good without DaemonOptions::background.
  void EndBackgroundWork();
  void SetNow(const google::protobuf::Timestamp& now);

  const Client& client() const { return *client_; }
  std::string database_path() const { return folder_.Path("test.db"); }

  absl::StatusOr<v1::ApplyPlantResponse> Apply(const std::string& yaml) const;

  absl::StatusOr<v1::Ack> TrySend(const std::vector<v1::Event>& events,
                                  const std::string& source = "", int64_t sequence = 0) const;

  // Also fails the test if an event is refused.
  v1::Ack Send(const std::vector<v1::Event>& events, const std::string& source = "",
               int64_t sequence = 0) const;

  v1::Ack SendBatch(const v1::Batch& batch) const;  // Items may be refused.

  // Calls the RPC that takes `Request`.
  template <class Response, class Request>
  absl::StatusOr<Response> Ask(const std::string& request_yaml = "{}") const {
    return client().Call<Response>(FromYaml<Request>(request_yaml));
  }
  // Waits for the job to finish.
  v1::Job Await(int64_t job) const;
  absl::StatusOr<v1::Job> Run(const v1::Work& work) const;

  std::vector<v1::StateInterval> Intervals(const std::string& entity,
                                           const v1::Period& period) const;

  // The whole history, each interval as by Brief.
  std::vector<std::string> History(const std::string& entity) const;

  v1::Report Report(const std::string& entity, const v1::Period& period) const;

  // The differences that Verify finds.
  std::vector<std::string> Differences() const;

 private:
  ScratchFolder folder_;
  std::atomic<int64_t> now_us_;
  bool background_ = true;
  std::unique_ptr<server::Daemon> daemon_;
  std::optional<Client> client_;
};

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SUPPORT_DAEMON_TEST_DAEMON_H_
