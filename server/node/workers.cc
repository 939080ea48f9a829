#include "server/node/workers.h"

#include <string>
#include <utility>

#include "server/jobs/work.h"

namespace fabtrack::server {

Workers::Workers(Tracker& tracker, Epoch epoch, std::function<void()> on_change)
    : tracker_(&tracker),
      jobs_(tracker, Perform, std::move(on_change), epoch),
      scheduler_(tracker, epoch),
      calendar_keeper_(tracker, scheduler_) {}

void Workers::Start() {
  jobs_.Resume();
  scheduler_.Start(
      [this](const std::string& program) { return StartFit(program, *tracker_, jobs_); });
  calendar_keeper_.Start();
}

void Workers::Stop() {
  calendar_keeper_.Stop();
  scheduler_.Stop();
  jobs_.Stop();
}

Call Workers::Equip(Call call) {
  call.tracker = tracker_;
  call.scheduler = &scheduler_;
  call.calendar_keeper = &calendar_keeper_;
  call.jobs = &jobs_;
  return call;
}

}  // namespace fabtrack::server
