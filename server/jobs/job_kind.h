// What the daemon needs to know of one kind of job. Each kind has a file NAME_job.cc with two
// functions, which it hands to MakeJobKind:
//
//   absl::StatusOr<std::string> Check(const v1::NameJob& job, Tracker& tracker);
//   absl::Status Do(const v1::NameJob& job, const JobContext& context, v1::NameResult& result);
//
// Check runs when the job is created. It refuses what could only fail, and otherwise gives the
// job's title. Do runs later on a worker, perhaps after a restart, and fills in the result.

#ifndef FABTRACK_SERVER_JOBS_JOB_KIND_H_
#define FABTRACK_SERVER_JOBS_JOB_KIND_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "google/protobuf/message.h"
#include "server/jobs/runner.h"

namespace fabtrack::server {

struct JobKind {
  using Message = google::protobuf::Message;

  // The types of its fields in v1::Work and v1::Result, which have the same name.
  const google::protobuf::Descriptor* job_type = nullptr;
  const google::protobuf::Descriptor* result_type = nullptr;

  std::function<absl::StatusOr<std::string>(const Message& job, Tracker&)> check;
  std::function<absl::Status(const Message& job, const JobContext&, Message& result)> run;
};

template <typename Job, typename Result>
JobKind MakeJobKind(absl::StatusOr<std::string> (*check)(const Job&, Tracker&),
                    absl::Status (*run)(const Job&, const JobContext&, Result&)) {
  using Message = JobKind::Message;
  return {
      Job::descriptor(),
      Result::descriptor(),
      [check](const Message& job, Tracker& tracker) {
        return check(dynamic_cast<const Job&>(job), tracker);
      },
      [run](const Message& job, const JobContext& context, Message& result) {
        return run(dynamic_cast<const Job&>(job), context, dynamic_cast<Result&>(result));
      },
  };
}

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_JOBS_JOB_KIND_H_
