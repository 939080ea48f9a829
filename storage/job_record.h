// The journal's records about jobs, and their stored form.

#ifndef FABTRACK_STORAGE_JOB_RECORD_H_
#define FABTRACK_STORAGE_JOB_RECORD_H_

#include <cstdint>
#include <string>

#include "core/e10/timeline.h"
#include "storage/bytes.h"

namespace fabtrack::storage {

// Each change of stage is a record.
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
  e10::Revision work = 0;  // These two are records of JobData, so that a list need not read them.
  e10::Revision result = 0;

  bool operator==(const Job&) const = default;
};

// A message of the API, which stays readable because the API only grows.
struct JobData {
  std::string bytes;

  bool operator==(const JobData&) const = default;
};

// They sort as the numbers do.
std::string SubjectNumbered(int64_t id);
inline std::string Subject(const Job& job) { return SubjectNumbered(job.id); }

void WriteContent(ByteWriter& out, const Job& job);
void ReadContent(ByteReader& in, Job& job);
inline void WriteContent(ByteWriter& out, const JobData& data) { out.String(data.bytes); }
inline void ReadContent(ByteReader& in, JobData& data) { data.bytes = in.String(); }

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_JOB_RECORD_H_
