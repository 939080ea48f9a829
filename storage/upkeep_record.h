// The journal's records about health and maintenance, and their stored form.

#ifndef FABTRACK_STORAGE_UPKEEP_RECORD_H_
#define FABTRACK_STORAGE_UPKEEP_RECORD_H_

#include <cstdint>
#include <string>
#include <vector>

#include "core/e10/timeline.h"
#include "core/health/fit.h"
#include "core/health/limits.h"
#include "core/health/reading.h"
#include "core/maintenance/program.h"
#include "core/maintenance/recommendation.h"
#include "storage/bytes.h"

namespace fabtrack::storage {

struct EntityReading {
  std::string entity;
  health::Reading reading;

  bool operator==(const EntityReading&) const = default;
};

struct WipLevel {
  std::string tool_set;
  Micros time = 0;
  int64_t wip = 0;

  bool operator==(const WipLevel&) const = default;
};

// The limits that an entity has learned.
struct EntityLimits {
  std::string entity;
  health::Limits limits;

  bool operator==(const EntityLimits&) const = default;
};

// What a model was fitted under. It is of no use under any other.
struct ModelBasis {
  uint64_t program = 0;      // See FingerprintScoring.
  e10::Revision limits = 0;  // The latest of its entities' learned limits.

  bool operator==(const ModelBasis&) const = default;
};

struct Model {
  std::string program;
  int64_t version = 0;
  ModelBasis basis;
  int64_t whole_lives = 0;  // That the histories had, with scores or without.
  health::Fit fit;
  bool backfires = false;

  bool operator==(const Model&) const = default;
};

// Covers all in a program that bears on its model.
uint64_t FingerprintScoring(const maintenance::Program& program);

std::string SubjectNamed(const std::string& name);
inline std::string Subject(const maintenance::Program& program) {
  return SubjectNamed(program.name);
}
inline std::string Subject(const EntityLimits& limits) { return SubjectNamed(limits.entity); }
inline std::string Subject(const Model& model) { return SubjectNamed(model.program); }
std::string Subject(const maintenance::Recommendation& recommendation);

// Without its time.
void WriteReading(ByteWriter& out, const health::Reading& reading);
void ReadReading(ByteReader& in, health::Reading& reading);

void WriteContent(ByteWriter& out, const std::vector<EntityReading>& readings);
void ReadContent(ByteReader& in, std::vector<EntityReading>& readings);
void WriteContent(ByteWriter& out, const std::vector<WipLevel>& levels);
void ReadContent(ByteReader& in, std::vector<WipLevel>& levels);
void WriteContent(ByteWriter& out, const maintenance::Program& program);
void ReadContent(ByteReader& in, maintenance::Program& program);
void WriteContent(ByteWriter& out, const EntityLimits& limits);
void ReadContent(ByteReader& in, EntityLimits& limits);
void WriteContent(ByteWriter& out, const Model& model);
void ReadContent(ByteReader& in, Model& model);
void WriteContent(ByteWriter& out, const maintenance::Recommendation& recommendation);
void ReadContent(ByteReader& in, maintenance::Recommendation& recommendation);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_UPKEEP_RECORD_H_
