// Hosts and users who do random things to a daemon, mistakes and corrections among them. A sequence
// is a list of steps. Each step makes its choices from a seed of its own and from the daemon's
// state, so that any steps can be left out of a sequence that fails.

#ifndef FABTRACK_TESTS_PROPERTY_RANDOM_USER_H_
#define FABTRACK_TESTS_PROPERTY_RANDOM_USER_H_

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tests/property/scenario.h"
#include "tests/property/told.h"
#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::model {

enum class Action {
  kDefine,
  kSend,
  kResend,
  kImport,
  kReplace,
  kFinish,
  kRetract,
  kRevoke,
  kRename,
  kMerge,
  kRemove,
  kRetire,
  kAmend,
  kRevokeAmendment,
  kLearn,
  kRestart,
};

struct Step {
  Action action = Action::kSend;
  int seed = 0;
};

std::vector<Step> MakeSequence(int seed, int count);

// It throws std::runtime_error if the daemon takes what it must refuse or the reverse, or if a dry
// run foretells anything but what follows.
class RandomUser {
 public:
  // The events and definitions are drawn from the scenario of `seed`.
  explicit RandomUser(int seed);

  // Takes the step and then ticks. Returns whether the daemon stored anything.
  bool Take(Step step);
  // Moves the daemon's clock on by a second.
  void Tick();

  test::TestDaemon& daemon() { return daemon_; }
  const Scenario& scenario() const { return scenario_; }
  const Told& told() const { return told_; }
  Micros now() const { return now_; }
  // What the daemon has accepted, a line for each call. A line starts with the request's type.
  const std::vector<std::string>& log() const { return log_; }

 private:
  struct OpenReplacement {
    int64_t import = 0;
    int64_t replaced = 0;
  };

  void Act(Step step);
  void Define(Random& random);
  void Send(Random& random);
  void Resend(Random& random);
  void Import(bool replaces, Random& random);
  void Finish();
  void Retract(Random& random);
  void Revoke(Random& random);
  void Rename(Random& random);
  void Merge(Random& random);
  void Remove(Random& random);
  void Retire(Random& random);
  void Amend(Random& random);
  void RevokeAmendment(Random& random);
  void Learn(Random& random);

  v1::Batch MakeEvents(Random& random) const;
  v1::Batch MakeReadings(Random& random) const;
  std::string PickEntity(Random& random) const;
  v1::Ack Store(const v1::Batch& batch);
  void Log(const google::protobuf::Message& request, int64_t id);

  // Sends a correction, often after a dry run. Gives nothing if the daemon refuses it.
  template <class Response, class Request>
  std::optional<Response> Correct(Request& request, Random& random);

  const Scenario scenario_;
  Micros now_;
  Micros last_stored_ = 0;
  test::TestDaemon daemon_;
  Told told_;
  std::vector<std::string> log_;
  std::map<int64_t, v1::Batch> host_batches_;  // By revision.
  std::vector<int64_t> imports_;
  std::vector<OpenReplacement> open_replacements_;
  std::map<int64_t, int64_t> replacement_steps_;  // By import, the correction that put it in force.
  std::vector<int64_t> corrections_;
  std::vector<int64_t> amendments_;
  int64_t last_revision_ = 1;  // Of any batch.
  int64_t names_made_ = 0;
  int64_t last_sequence_ = 0;
};

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_RANDOM_USER_H_
