// The records of a job, which is long work such as a fit or a simulation.

#ifndef FABTRACK_STORAGE_RECORDS_JOB_H_
#define FABTRACK_STORAGE_RECORDS_JOB_H_

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/e10/timeline.h"
#include "storage/records/keys.h"

namespace fabtrack::storage {

// Each change of stage is a new record of the whole job. Its id is the revision of the first.
struct Job {
  enum class Stage : uint8_t { kQueued, kRunning, kSucceeded, kFailed, kCancelled };

  bool finished() const { return stage != Stage::kQueued && stage != Stage::kRunning; }

  int64_t id = 0;
  std::string kind;
  std::string title;
  std::string creator;
  Stage stage = Stage::kQueued;
  Micros created = 0;
  Micros ended = kEndOfTime;
  std::string error;
  // The records of JobData that have its work and its result, so that a list of jobs need not read
  // those. `result` is 0 until the job has succeeded.
  e10::Revision work = 0;
  e10::Revision result = 0;
  bool requeued = false;  // Whether it was started again because the leader that ran it was lost.

  bool operator==(const Job&) const = default;
};

std::string EncodeContent(const Job& job);
absl::Status DecodeContent(absl::string_view bytes, Job& job);
inline std::string KeyOf(const Job& job) { return NumberKey(job.id); }

// A serialised v1::Work or v1::Result. It stays readable because the API only grows.
struct JobData {
  std::string bytes;

  bool operator==(const JobData&) const = default;
};

std::string EncodeContent(const JobData& data);
absl::Status DecodeContent(absl::string_view bytes, JobData& data);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_JOB_H_
