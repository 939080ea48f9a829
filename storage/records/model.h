// The record of a program's fitted health model.

#ifndef FABTRACK_STORAGE_RECORDS_MODEL_H_
#define FABTRACK_STORAGE_RECORDS_MODEL_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/advice/choice.h"
#include "core/e10/timeline.h"
#include "core/health/fit.h"
#include "core/wear/fit.h"
#include "storage/records/keys.h"

namespace fabtrack::storage {

// The settings, limits and corrections under which a model was fitted. Scores and lives are
// different under any others, so the model must then be fitted again.
struct ModelBasis {
  uint64_t program = 0;         // What FingerprintScoring gave for the program.
  e10::Revision limits = 0;     // The latest record of learned limits of any of its entities.
  e10::Revision corrected = 0;  // The latest correction of their data, such as a retraction.

  bool operator==(const ModelBasis&) const = default;
};

struct Model {
  std::string program;
  int64_t version = 0;  // The program's first model is version 1.
  ModelBasis basis;
  int64_t whole_lives = 0;  // How many the histories had, with scores or without.
  health::Fit fit;          // Of the chain.
  bool backfires = false;   // Whether following the chain would have cost more than it saved.
  // Absent if the release that made it had only the chain. `wear` is then empty too.
  std::optional<advice::Choice> choice;
  wear::Fit wear;

  bool operator==(const Model&) const = default;
};

std::string EncodeContent(const Model& model);
absl::Status DecodeContent(absl::string_view bytes, Model& model);
inline std::string KeyOf(const Model& model) { return NameKey(model.program); }

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_MODEL_H_
