// The parts of a daemon that work something out and store it: the job runner, the scheduler and the
// keeper of the PM calendar. None of them can restart, so a node of a cluster makes them anew
// whenever it starts or ceases to lead.

#ifndef FABTRACK_SERVER_NODE_WORKERS_H_
#define FABTRACK_SERVER_NODE_WORKERS_H_

#include <functional>

#include "server/jobs/runner.h"
#include "server/scheduler/calendar_keeper.h"
#include "server/scheduler/scheduler.h"
#include "server/services/call.h"

namespace fabtrack::server {

// Thread-safe. Destroying it waits for its threads.
class Workers {
 public:
  // They store only in `epoch`, which is 0 for a single daemon and for a follower. `on_change` is
  // called on any thread when a job has advanced. `tracker` must outlive them.
  Workers(Tracker& tracker, Epoch epoch, std::function<void()> on_change);

  // Takes up the unfinished jobs, and starts the threads that work unasked.
  void Start();
  // For a follower, in place of Start(). They then only read what the leader has stored.
  void Follow() { calendar_keeper_.Follow(); }
  // Cuts all work short, and does not wait.
  void Stop();
  // After Stop(), waits until the jobs that ran are queued again for whoever comes next.
  void AwaitJobs() { jobs_.AwaitStopped(); }

  // Returns `call` with the tracker and these parts filled in.
  Call Equip(Call call);

  Epoch epoch() const { return scheduler_.epoch(); }

 private:
  Tracker* tracker_;
  JobRunner jobs_;
  Scheduler scheduler_;
  CalendarKeeper calendar_keeper_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_NODE_WORKERS_H_
