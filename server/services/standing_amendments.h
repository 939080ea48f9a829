// Finds the amendments that still stand for some name, which a change of names must not lose sight
// of.

#ifndef FABTRACK_SERVER_SERVICES_STANDING_AMENDMENTS_H_
#define FABTRACK_SERVER_SERVICES_STANDING_AMENDMENTS_H_

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/services/correction_step.h"

namespace fabtrack::server {

// Returns the id of an amendment that is neither revoked nor removed, and that `aliases` give to
// the entity `name` or, if that is a tool, to one of its parts.
absl::StatusOr<std::optional<Revision>> FindStandingAmendment(const CorrectionBasis& basis,
                                                              const e10::Aliases& aliases,
                                                              const std::string& name);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SERVICES_STANDING_AMENDMENTS_H_
