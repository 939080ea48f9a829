// What the journal holds: everything that users have told the tracker, and all that it has decided.

#ifndef FABTRACK_STORAGE_RECORD_H_
#define FABTRACK_STORAGE_RECORD_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/definition.h"
#include "core/e10/event.h"
#include "core/e10/shift.h"
#include "core/e10/timeline.h"
#include "storage/job_record.h"
#include "storage/upkeep_record.h"

namespace fabtrack::storage {

using e10::Revision;

struct EventBatch {
  std::string source;
  int64_t sequence = 0;  // 0 for none.
  std::vector<e10::Event> events;
  std::vector<EntityReading> readings;
  std::vector<WipLevel> wip_levels;
  bool operator==(const EventBatch&) const = default;
};

struct PlantUpdate {
  struct Tool {
    Micros effective_from = kBeginningOfTime;
    e10::ToolDefinition definition;
    bool operator==(const Tool&) const = default;
  };

  std::optional<std::string> timezone;
  std::optional<bool> strict_names;
  std::vector<Tool> tools;
  std::vector<e10::Shift> shifts;  // Empty leaves them as they are.
  bool operator==(const PlantUpdate&) const = default;
};

struct Amendment {
  std::string entity;
  Period period;
  std::optional<e10::StateCode> code;
  std::optional<std::string> reason;
  std::string author;
  std::string grounds;
  bool operator==(const Amendment&) const = default;
};

// It repeats its amendment's entity and start, so that it can be applied with no look back.
struct Revocation {
  Revision amendment = 0;
  std::string entity;
  Micros from = 0;
  std::string author;
  std::string grounds;
  bool operator==(const Revocation&) const = default;
};

struct Record {
  // The order is part of the stored format.
  using Content = std::variant<EventBatch, PlantUpdate, Amendment, Revocation, maintenance::Program,
                               EntityLimits, Model, maintenance::Recommendation, Job, JobData>;

  Revision revision = 0;
  Micros received = 0;
  std::string caller;  // Empty without authentication.
  Content content;
  bool operator==(const Record&) const = default;
};

// By the index of Record::Content.
inline constexpr std::array<const char*, std::variant_size_v<Record::Content>> kKinds = {
    "events", "plant", "amendment",      "revocation", "program",
    "limits", "model", "recommendation", "job",        "job_data"};

// For the kinds of record that replace the one before on the same subject; see subjects.h.
std::optional<std::string> SubjectOf(const Record::Content& content);

// Tells one batch from another.
uint64_t FingerprintItems(const std::vector<e10::Event>& events,
                          const std::vector<EntityReading>& readings,
                          const std::vector<WipLevel>& wip_levels);

std::string EncodeRecord(const Record& record);

// DATA_LOSS unless `bytes` is a whole record of `revision`.
absl::StatusOr<Record> DecodeRecord(Revision revision, absl::string_view bytes);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORD_H_
