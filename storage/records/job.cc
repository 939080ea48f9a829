#include "storage/records/job.h"

#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"

namespace fabtrack::storage {
namespace {

constexpr auto kJobStages = MakeEnumTable<Job::Stage, journal::Job::Stage>({
    {Job::Stage::kQueued, journal::Job::STAGE_QUEUED},
    {Job::Stage::kRunning, journal::Job::STAGE_RUNNING},
    {Job::Stage::kSucceeded, journal::Job::STAGE_SUCCEEDED},
    {Job::Stage::kFailed, journal::Job::STAGE_FAILED},
    {Job::Stage::kCancelled, journal::Job::STAGE_CANCELLED},
});

}  // namespace

std::string EncodeContent(const Job& job) {
  journal::Job message;
  message.set_id(job.id);
  message.set_kind(job.kind);
  message.set_title(job.title);
  message.set_creator(job.creator);
  message.set_stage(kJobStages.ToWire(job.stage));
  message.set_created_us(job.created);
  message.set_ended_us(job.ended);
  message.set_error(job.error);
  message.set_work(job.work);
  message.set_result(job.result);
  message.set_requeued(job.requeued);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, Job& job) {
  FieldReader in;
  const auto message = in.Parse<journal::Job>(bytes);
  job = {.id = message.id(),
         .kind = message.kind(),
         .title = message.title(),
         .creator = message.creator(),
         .stage = in.Enum(kJobStages, message.stage()),
         .created = in.Time(message.created_us()),
         .ended = in.Time(message.ended_us()),
         .error = message.error(),
         .work = message.work(),
         .result = message.result(),
         .requeued = message.requeued()};
  return in.status();
}

std::string EncodeContent(const JobData& data) {
  journal::JobData message;
  message.set_message(data.bytes);
  return message.SerializeAsString();
}

absl::Status DecodeContent(absl::string_view bytes, JobData& data) {
  FieldReader in;
  const auto message = in.Parse<journal::JobData>(bytes);
  data.bytes = message.message();
  return in.status();
}

}  // namespace fabtrack::storage
