// The record of a recommendation to do a PM. Each change to one is a new record of the whole of it.

#ifndef FABTRACK_STORAGE_RECORDS_RECOMMENDATION_H_
#define FABTRACK_STORAGE_RECORDS_RECOMMENDATION_H_

#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "core/maintenance/recommendation.h"

namespace fabtrack::storage {

std::string EncodeContent(const maintenance::Recommendation& recommendation);
absl::Status DecodeContent(absl::string_view bytes, maintenance::Recommendation& recommendation);

// The name under which its records are kept, whatever the entity is called later.
inline const std::string& FirstNameOf(const maintenance::Recommendation& recommendation) {
  return recommendation.first_name.empty() ? recommendation.entity : recommendation.first_name;
}

// That name and its slot, so that it shares the key with those that came before it in that slot.
std::string KeyOf(const maintenance::Recommendation& recommendation);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_RECOMMENDATION_H_
