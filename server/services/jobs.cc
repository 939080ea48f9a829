#include "server/services/jobs.h"

#include <optional>
#include <utility>

#include "proto/support/enum_table.h"
#include "server/jobs/work.h"
#include "server/services/paging.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {
namespace {

constexpr auto kJobStates = MakeEnumTable<storage::Job::Stage, v1::Job::State>({
    {storage::Job::Stage::kQueued, v1::Job::STATE_QUEUED},
    {storage::Job::Stage::kRunning, v1::Job::STATE_RUNNING},
    {storage::Job::Stage::kSucceeded, v1::Job::STATE_SUCCEEDED},
    {storage::Job::Stage::kFailed, v1::Job::STATE_FAILED},
    {storage::Job::Stage::kCancelled, v1::Job::STATE_CANCELLED},
});

constexpr size_t kMaxJobsPerPage = 1'000;

void Describe(const JobRunner::Status& status, v1::Job& wire) {
  const storage::Job& job = status.job;
  wire.set_id(job.id);
  wire.set_kind(job.kind);
  wire.set_title(job.title);
  wire.set_creator(job.creator);
  wire.set_state(kJobStates.ToWire(job.stage));
  wire.set_progress(job.stage == storage::Job::Stage::kSucceeded ? 1 : status.progress);
  *wire.mutable_create_time() = ToTimestamp(job.created);
  if (IsReal(job.ended)) *wire.mutable_end_time() = ToTimestamp(job.ended);
  wire.set_error(job.error);
}

absl::Status DescribeWhole(const JobRunner::Status& status, Tracker& tracker, v1::Job& wire) {
  Describe(status, wire);
  if (status.job.stage != storage::Job::Stage::kSucceeded) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::string result, ReadJobData(tracker, status.job.result));
  if (wire.mutable_result()->ParseFromString(result)) return absl::OkStatus();
  return absl::DataLossError("the job's result is damaged");
}

class JobFeed : public Feed {
 public:
  JobFeed(const Call& call, int64_t id) : tracker_(call.tracker), jobs_(call.jobs), id_(id) {}

  absl::StatusOr<Step> Next(google::protobuf::Message& response) override {
    if (sent_ && sent_->job.finished()) return Step::kEnd;
    ASSIGN_OR_RETURN(const JobRunner::Status status, jobs_->Find(id_));
    if (sent_ && sent_->job == status.job && sent_->progress == status.progress) return Step::kWait;
    sent_ = status;
    RETURN_IF_ERROR(DescribeWhole(status, *tracker_,
                                  *dynamic_cast<v1::WatchJobResponse&>(response).mutable_job()));
    return Step::kSend;
  }

 private:
  Tracker* tracker_;
  JobRunner* jobs_;
  int64_t id_;
  std::optional<JobRunner::Status> sent_;
};

}  // namespace

absl::Status CreateJob(const Call& call, const v1::CreateJobRequest& request,
                       v1::CreateJobResponse& response) {
  ASSIGN_OR_RETURN(const auto status,
                   Submit(request.work(), call.caller, *call.tracker, *call.jobs));
  Describe(status, *response.mutable_job());
  return absl::OkStatus();
}

absl::Status GetJob(const Call& call, const v1::GetJobRequest& request,
                    v1::GetJobResponse& response) {
  ASSIGN_OR_RETURN(const auto status, call.jobs->Find(request.id()));
  return DescribeWhole(status, *call.tracker, *response.mutable_job());
}

absl::Status ListJobs(const Call& call, const v1::ListJobsRequest& request,
                      v1::ListJobsResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request, kMaxJobsPerPage));
  storage::KeyedRecords<storage::Job>::Entries entries;
  {
    ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read());
    response.set_revision(snapshot.revision);
    const int64_t last = page.token.name.empty() ? INT64_MAX : page.token.number;
    ASSIGN_OR_RETURN(entries, storage::KeyedRecords<storage::Job>(*snapshot.connection)
                                  .LatestDownFrom(storage::NumberKey(last), page.size + 1));
  }
  if (entries.size() > page.size) {
    response.set_next_page_token(PageToken{"jobs", entries.back().content.id}.Encode());
    entries.pop_back();
  }
  for (auto& entry : entries) {
    Describe(call.jobs->WithProgress(std::move(entry.content)), *response.add_jobs());
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Feed>> WatchJob(const Call& call,
                                               const v1::WatchJobRequest& request) {
  return std::make_unique<JobFeed>(call, request.id());
}

absl::Status CancelJob(const Call& call, const v1::CancelJobRequest& request,
                       v1::CancelJobResponse& response) {
  ASSIGN_OR_RETURN(const auto status, call.jobs->Cancel(call.caller, request.id()));
  return DescribeWhole(status, *call.tracker, *response.mutable_job());
}

}  // namespace fabtrack::server
