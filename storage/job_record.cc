#include "storage/job_record.h"

#include "absl/strings/str_format.h"
#include "storage/value_codec.h"

namespace fabtrack::storage {

std::string SubjectNumbered(int64_t id) { return absl::StrFormat("%019d", id); }

void WriteContent(ByteWriter& out, const Job& job) {
  for (const int64_t number : {job.id, job.work, job.result}) out.Signed(number);
  for (const std::string* text : {&job.kind, &job.title, &job.creator, &job.error}) {
    out.String(*text);
  }
  out.Enumerator(job.stage);
  WriteTime(out, job.created);
  WriteTime(out, job.ended);
}

void ReadContent(ByteReader& in, Job& job) {
  for (int64_t* number : {&job.id, &job.work, &job.result}) *number = in.Signed();
  for (std::string* text : {&job.kind, &job.title, &job.creator, &job.error}) *text = in.String();
  job.stage = in.Enumerator(Job::Stage::kCancelled);
  job.created = ReadTime(in);
  job.ended = ReadTime(in);
}

}  // namespace fabtrack::storage
