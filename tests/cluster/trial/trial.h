// A trial puts a cluster under load, does it harm, and records a history for the checkers:
//
//   Trial trial(site, seed);
//   trial.Suffer(FindFault("kill-leader"));
//   EXPECT_THAT(CheckAll(trial.Finish()), IsEmpty());
//
// The seed fixes the choices of the faults, but not the timing of the processes.

#ifndef FABTRACK_TESTS_CLUSTER_TRIAL_TRIAL_H_
#define FABTRACK_TESTS_CLUSTER_TRIAL_TRIAL_H_

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "tests/cluster/site/site.h"
#include "tests/cluster/trial/history.h"
#include "tests/cluster/trial/load.h"

namespace fabtrack::faults {

class Trial;

struct Fault {
  const char* name = "";
  // Does the harm, and waits for as long as it should last. It need not undo any of it.
  void (*inflict)(Trial& trial) = nullptr;
};

// The quota is small, so that a few seconds of large batches reach the limits of trimming.
inline constexpr SiteOptions kTrialSite = {.etcd_quota_bytes = int64_t{32} << 20};

// Use it only from the main thread. What waits throws if the cluster does not recover.
class Trial {
 public:
  // Starts what is not started of the site, and the load. Its destructor kills the daemons.
  Trial(Site& site, uint32_t seed);
  ~Trial();

  Site& site() { return *site_; }
  Load& load() { return load_; }
  std::mt19937& random() { return random_; }

  // Inflicts the fault, and then repairs.
  void Suffer(const Fault& fault);

  // Heals the network, thaws and starts all processes, and sets their disks and clocks right. It
  // waits until the cluster is settled and every host is acked.
  void Repair();

  // Calls `harm`, which takes at most this machine away, and times how long writes then pause.
  void TimeLossOf(const Machine& lost, absl::FunctionRef<void()> harm);

  // Asks a node that has no quorum for a write, a query and a stale read, and notes its answers.
  void QuestionMinority(const Machine& machine);

  // Ends the load, runs `verify` on each node, stops the daemons and reads their files.
  History Finish();

  // The same for a cluster that may never settle: the daemons are killed, and nothing is verified.
  History Abandon();

 private:
  void KillDaemons();
  History Collect();

  Site* site_;
  std::mt19937 random_;
  std::string fault_ = "a step of the test";
  History observed_;  // What the main thread has seen. The load keeps the rest.
  int64_t minority_batches_ = 0;
  Load load_;
};

}  // namespace fabtrack::faults

#endif  // FABTRACK_TESTS_CLUSTER_TRIAL_TRIAL_H_
