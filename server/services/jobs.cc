#include "server/services/jobs.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "proto/support/enum_table.h"
#include "server/jobs/work.h"
#include "server/services/paging.h"
#include "server/wire/fingerprint.h"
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

template <typename Request>
absl::Status DescribeAsAsked(const Request& request, const JobRunner::Status& status,
                             Tracker& tracker, v1::Job& wire) {
  Describe(status, wire);
  if (request.omit_result() || status.job.stage != storage::Job::Stage::kSucceeded)
    return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::string result, ReadJobData(tracker, status.job.result));
  if (wire.mutable_result()->ParseFromString(result)) return absl::OkStatus();
  return absl::DataLossError("the job's result is damaged");
}

class JobFeed : public Feed {
 public:
  JobFeed(const Call& call, v1::WatchJobRequest request)
      : tracker_(call.tracker), jobs_(call.jobs), request_(std::move(request)) {}

  absl::StatusOr<Step> Next(google::protobuf::Message& response) override {
    if (sent_ && sent_->job.finished()) return Step::kEnd;
    ASSIGN_OR_RETURN(const JobRunner::Status status, jobs_->Find(request_.id()));
    if (sent_ && sent_->job == status.job && sent_->progress == status.progress) return Step::kWait;
    sent_ = status;
    RETURN_IF_ERROR(DescribeAsAsked(request_, status, *tracker_,
                                    *dynamic_cast<v1::WatchJobResponse&>(response).mutable_job()));
    return Step::kSend;
  }

 private:
  Tracker* tracker_;
  JobRunner* jobs_;
  v1::WatchJobRequest request_;
  std::optional<JobRunner::Status> sent_;
};

}  // namespace

absl::Status CreateJob(const Call& call, const v1::CreateJobRequest& request,
                       v1::CreateJobResponse& response) {
  ASSIGN_OR_RETURN(const RequestKey key,
                   RequestKey::Make(call.caller, request.request_id(), FingerprintOf(request)));
  // A repeat is answered even if the work would now be refused, or the queue is full.
  std::optional<Revision> earlier;
  {
    ASSIGN_OR_RETURN(const Snapshot snapshot, call.tracker->Read(Progress::Read::kProjected));
    ASSIGN_OR_RETURN(earlier, key.FindEarlier(storage::Journal(*snapshot.connection)));
  }
  ASSIGN_OR_RETURN(const auto status,
                   earlier ? call.jobs->Find(*earlier)
                           : Submit(request.work(), call.caller, *call.tracker, *call.jobs, key));
  Describe(status, *response.mutable_job());
  return absl::OkStatus();
}

absl::Status GetJob(const Call& call, const v1::GetJobRequest& request,
                    v1::GetJobResponse& response) {
  ASSIGN_OR_RETURN(const auto status, call.jobs->Find(request.id()));
  return DescribeAsAsked(request, status, *call.tracker, *response.mutable_job());
}

absl::Status GetJobResult(const Call& call, const v1::GetJobResultRequest& request,
                          v1::GetJobResultResponse& response) {
  ASSIGN_OR_RETURN(const PageRequest page, PageOf(request, kMaxPageBytes));
  const std::string page_name = absl::StrCat("result of ", request.id());
  if (!page.token.name.empty() && page.token.name != page_name) return BadToken();
  ASSIGN_OR_RETURN(const auto status, call.jobs->Find(request.id()));
  if (status.job.stage != storage::Job::Stage::kSucceeded) {
    return absl::FailedPreconditionError(
        absl::StrCat("job ", request.id(), " has no result, as it ",
                     status.job.finished() ? "failed or was cancelled" : "has not finished"));
  }
  ASSIGN_OR_RETURN(const std::string result, ReadJobData(*call.tracker, status.job.result));
  if (page.token.offset > result.size()) return BadToken();
  const size_t size = request.page_size() == 0 ? kMaxPageBytes : page.size;
  response.set_data(result.substr(page.token.offset, size));
  response.set_total_bytes(std::ssize(result));
  if (const size_t end = page.token.offset + size; end < result.size()) {
    response.set_next_page_token(PageToken{.name = page_name, .offset = end}.Encode());
  }
  return absl::OkStatus();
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
  size_t bytes = 0;
  for (auto& entry : entries) {
    if (std::cmp_equal(response.jobs_size(), page.size) || bytes >= kMaxPageBytes) {
      response.set_next_page_token(PageToken{"jobs", entry.content.id}.Encode());
      break;
    }
    v1::Job& listed = *response.add_jobs();
    Describe(call.jobs->WithProgress(std::move(entry.content)), listed);
    bytes += listed.ByteSizeLong();
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Feed>> WatchJob(const Call& call,
                                               const v1::WatchJobRequest& request) {
  return std::make_unique<JobFeed>(call, request);
}

absl::Status CancelJob(const Call& call, const v1::CancelJobRequest& request,
                       v1::CancelJobResponse& response) {
  ASSIGN_OR_RETURN(const auto status, call.jobs->Cancel(call.caller, request.id()));
  return DescribeAsAsked(request, status, *call.tracker, *response.mutable_job());
}

}  // namespace fabtrack::server
