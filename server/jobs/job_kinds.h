// The table of the kinds of job. Each function is defined in the file NAME_job.cc.

#ifndef FABTRACK_SERVER_JOBS_JOB_KINDS_H_
#define FABTRACK_SERVER_JOBS_JOB_KINDS_H_

#include <vector>

#include "server/jobs/job_kind.h"

namespace fabtrack::server {

JobKind BacktestJobKind();
JobKind FitJobKind();
JobKind LineJobKind();
JobKind NetJobKind();
JobKind PlanJobKind();
JobKind ScheduleJobKind();

inline std::vector<JobKind> JobKinds() {
  return {BacktestJobKind(), FitJobKind(),  LineJobKind(),
          NetJobKind(),      PlanJobKind(), ScheduleJobKind()};
}

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_JOB_KINDS_H_
