// A tool's timeline: all that bears on its history, as one list of inputs in order of time.
//
// Inputs are only ever added. One that loses a tie or is revoked stays, so the inputs up to any
// revision still give the history as it was known then.

#ifndef FABTRACK_CORE_E10_TIMELINE_H_
#define FABTRACK_CORE_E10_TIMELINE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/types/span.h"
#include "core/base/time.h"
#include "core/e10/event.h"
#include "core/e10/layout.h"

namespace fabtrack::e10 {

// The place of a record in the journal, from 1.
using Revision = int64_t;

// The definition that the input's revision brought takes over.
struct Redefinition {
  bool operator==(const Redefinition&) const = default;
};

struct AmendmentStart {
  Revision id = 0;
  std::optional<StateCode> code;
  std::optional<std::string> reason;
  bool operator==(const AmendmentStart&) const = default;
};

// A revocation is an end at the very instant of the start.
struct AmendmentEnd {
  Revision id = 0;
  bool operator==(const AmendmentEnd&) const = default;
};

struct Input {
  Micros time = 0;
  Revision revision = 0;
  PartId part = kWholeTool;
  bool superseded = false;  // It lost a tie within its own batch, and is kept only as "received".

  // The inputs of one instant take effect in this order. The order is part of the stored format.
  std::variant<CycleReport, Redefinition, StateReport, AutomationReport, AmendmentStart,
               AmendmentEnd>
      what;

  // Whether it comes from a host's event.
  bool IsReport() const {
    return std::holds_alternative<StateReport>(what) || std::holds_alternative<CycleReport>(what) ||
           std::holds_alternative<AutomationReport>(what);
  }

  bool operator==(const Input&) const = default;
};

// An input on its way into a timeline.
struct Arrival {
  // From the most effect to the least.
  enum class Fate : uint8_t {
    kKept,      // It counts, or settles a tie of its batch.
    kTied,      // It is new, but a later input of its batch wins.
    kRepeated,  // It was received before, and changes nothing.
  };

  Input input;
  int32_t index = 0;       // Of its event in its batch.
  bool sequenced = false;  // Its batch had a sequence, so it is known not to be a resend.
  Fate fate = Fate::kKept;
};

// Adds an arrival for each report of `event`. `common` has all but their time and content.
void AddArrivals(Event event, const Arrival& common, std::vector<Arrival>& arrivals);

// Puts arrivals that are in order of receipt into the order that Merge needs.
void SortArrivals(std::vector<Arrival>& arrivals);

// Removes the sorted arrivals before `time` from `arrivals`, and returns them.
absl::Span<Arrival> TakeArrivalsBefore(Micros time, absl::Span<Arrival>& arrivals);

// Moves `arrivals`, all received after `inputs`, into them, and sets the fate of each.
std::vector<Input> Merge(std::vector<Input> inputs, absl::Span<Arrival> arrivals);

// Whether `instant[i]` takes effect, rather than losing to another input of that instant.
bool TakesEffect(absl::Span<const Input> instant, size_t i);

// Removes the inputs of the first instant from `inputs`, which must have some, and returns them.
absl::Span<const Input> TakeInstant(absl::Span<const Input>& inputs);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_TIMELINE_H_
