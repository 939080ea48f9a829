// The record of what one plant file changed. A setting that is absent stays as it was.

#ifndef FABTRACK_STORAGE_RECORDS_PLANT_UPDATE_H_
#define FABTRACK_STORAGE_RECORDS_PLANT_UPDATE_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/base/time.h"
#include "core/e10/definition.h"
#include "core/e10/shift.h"

namespace fabtrack::storage {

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
  std::optional<Micros> silence_after;
  bool operator==(const PlantUpdate&) const = default;
};

std::string EncodeContent(const PlantUpdate& update);
absl::Status DecodeContent(absl::string_view bytes, PlantUpdate& update);
inline std::string KeyOf(const PlantUpdate& /*update*/) { return "plant"; }

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_PLANT_UPDATE_H_
