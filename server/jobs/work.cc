#include "server/jobs/work.h"

#include "core/base/status_macros.h"
#include "server/jobs/job_kinds.h"
#include "server/scheduler/scheduler.h"

namespace fabtrack::server {
namespace {

// The one field of a v1::Work that is set.
struct ChosenWork {
  std::string name;
  const google::protobuf::Message* job = nullptr;
  JobKind kind;
};

absl::StatusOr<ChosenWork> Choose(const v1::Work& work) {
  if (const auto* field = v1::Work::descriptor()->FindFieldByNumber(work.kind_case())) {
    for (JobKind& kind : JobKinds()) {
      if (kind.job_type != field->message_type()) continue;
      return ChosenWork{field->name(), &v1::Work::GetReflection()->GetMessage(work, field),
                        std::move(kind)};
    }
  }
  return absl::InvalidArgumentError("work: give one kind of work");
}

}  // namespace

absl::StatusOr<JobRunner::Status> Submit(const v1::Work& work, const std::string& creator,
                                         Tracker& tracker, JobRunner& jobs, const RequestKey& key) {
  ASSIGN_OR_RETURN(const ChosenWork chosen, Choose(work));
  ASSIGN_OR_RETURN(std::string title, chosen.kind.check(*chosen.job, tracker));
  return jobs.Submit({.kind = chosen.name, .title = std::move(title), .creator = creator},
                     work.SerializeAsString(), key);
}

absl::Status StartFit(const std::string& program, Tracker& tracker, JobRunner& jobs) {
  v1::Work work;
  work.mutable_fit()->set_program(program);
  return Submit(work, kSchedulerName, tracker, jobs).status();
}

absl::StatusOr<std::string> Perform(const std::string& work, const JobContext& context) {
  v1::Work parsed;
  if (!parsed.ParseFromString(work)) return absl::DataLossError("the job's work is damaged");
  ASSIGN_OR_RETURN(const ChosenWork chosen, Choose(parsed));
  v1::Result result;
  google::protobuf::Message& found = *v1::Result::GetReflection()->MutableMessage(
      &result, v1::Result::descriptor()->FindFieldByName(chosen.name));
  RETURN_IF_ERROR(chosen.kind.run(*chosen.job, context, found));
  return result.SerializeAsString();
}

}  // namespace fabtrack::server
