// A stored model has a chain, a wear model and a fixed age, any of which may be missing. This says
// which of them a program's PMs go by, and why.

#ifndef FABTRACK_SERVER_SCHEDULER_MODEL_IN_USE_H_
#define FABTRACK_SERVER_SCHEDULER_MODEL_IN_USE_H_

#include <string>

#include "core/maintenance/program.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {

// What follows an objection, to say what is left of the advice.
inline constexpr const char* kWithoutModel = "; only PM intervals apply, and alarms by limits";

// Returns the method that `rule` pins, or else the one that the fit chose. It may be unusable.
health::Method MethodOf(const storage::Model& model, const maintenance::HealthRule& rule);
// Says in words for a user why it is that method.
std::string ReasonForMethod(const storage::Model& model, const maintenance::HealthRule& rule);

// Says in words for a user why `model`, which may be null, cannot be used under `rule` and the
// present `basis`. Returns an empty string if it can.
std::string ObjectionTo(const storage::Entry<storage::Model>* model,
                        const maintenance::HealthRule& rule, storage::ModelBasis basis);

// Returns a warning if a PM may go by a fixed age that the rule's lead time leaves no time before,
// or else "". `model` must be usable.
std::string DoubtAboutLeadTime(const storage::Model& model, const maintenance::HealthRule& rule);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_SCHEDULER_MODEL_IN_USE_H_
