// A tool's timeline is everything that bears on its history, as one list of inputs in order of
// time. An input is a report from a host's event, a change of the tool's definition, or the start
// or end of an amendment (a user's correction of a past period). tool_mapper.h turns a timeline
// into states.
//
// Two inputs tie if they speak to the same thing at the same instant, such as two states for one
// module, and then the one received last wins. Inputs are only ever added. One that loses a tie,
// repeats another or is retracted stays, so the timeline can be judged again after a correction,
// and still gives the history as it was known at any revision.

#ifndef FABTRACK_CORE_E10_TIMELINE_H_
#define FABTRACK_CORE_E10_TIMELINE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/types/span.h"
#include "core/base/time.h"
#include "core/e10/event.h"
#include "core/e10/layout.h"

namespace fabtrack::e10 {

// The number of a record in the journal, which is the log of everything that fabtrack has accepted.
// The first record is 1 and later ones are higher, so 0 means "before any record".
using Revision = int64_t;

// Marks the instant at which a new definition of the tool takes effect. The definition itself is in
// Tool::definitions, under the revision of this input.
struct Redefinition {
  bool operator==(const Redefinition&) const = default;
};

// From this input until the AmendmentEnd with the same id, the amendment overrides what was
// reported.
struct AmendmentStart {
  Revision id = 0;                    // Where amendments overlap, the one with the higher id wins.
  std::optional<StateCode> code;      // Absent to leave the state as it is.
  std::optional<std::string> reason;  // Absent if the amendment sets no reason.
  bool operator==(const AmendmentStart&) const = default;
};

// A retirement is an amendment to untracked time that never ends and outranks all others. That of a
// whole tool covers its parts too.
inline constexpr Revision kRetirementId = INT64_MAX;

// Ends the amendment with this id. Revoking an amendment adds an end at the very instant of its
// start, so that it covers no time.
struct AmendmentEnd {
  Revision id = 0;
  bool operator==(const AmendmentEnd&) const = default;
};

struct Input {
  Micros time = 0;        // When it takes effect, not when it was received.
  Revision revision = 0;  // The journal record that brought it.
  PartId part = kWholeTool;
  // It has no effect, because it lost a tie within its own batch of events, or is `repeated` or
  // `withdrawn`.
  bool superseded = false;

  // The inputs of one instant take effect in this order. The order is part of the stored format.
  std::variant<CycleReport, Redefinition, StateReport, AutomationReport, AmendmentStart,
               AmendmentEnd>
      what;

  // The place in the catalog of the name that it was sent under, if that name is an alias.
  std::optional<EntityId> sent_as;
  bool sequenced = false;  // Its batch had a sequence number, so it is known not to be a resend.
  bool staged = false;     // Its batch is of an import that counts only once it replaces another.
  bool withdrawn = false;  // It is retracted, or staged and not put in force.
  bool repeated = false;   // It says only what another input of its instant says.

  // Whether it comes from a host's event.
  bool IsReport() const {
    return std::holds_alternative<StateReport>(what) || std::holds_alternative<CycleReport>(what) ||
           std::holds_alternative<AutomationReport>(what);
  }

  bool operator==(const Input&) const = default;
};

// A heartbeat is a report of no cycles for a unit that no host can name, as it is not UTF-8.
inline constexpr std::string_view kHeartbeatUnit = "\xff";

inline bool IsHeartbeat(const Input& input) {
  const auto* cycles = std::get_if<CycleReport>(&input.what);
  return cycles != nullptr && cycles->unit == kHeartbeatUnit;
}

// An input on its way into a timeline.
struct Arrival {
  // What Merge() made of the arrival, listed from the most effect to the least.
  enum class Fate : uint8_t {
    kKept,      // It counts, or settles a tie of its batch.
    kTied,      // It is new, but a later input of its batch wins.
    kRepeated,  // It was received before, and changes nothing.
  };

  Input input;
  int32_t index = 0;       // The position of its event in its batch.
  bool sequenced = false;  // Its batch had a sequence number, so it is known not to be a resend.
  Fate fate = Fate::kKept;
};

// Appends an arrival for each report of `event`. Each is a copy of `common`, with the time and the
// content filled in.
void AddArrivals(Event event, const Arrival& common, std::vector<Arrival>& arrivals);

// Sorts `arrivals`, which must be in order of receipt, into the order that Merge() needs.
void SortArrivals(std::vector<Arrival>& arrivals);

// Removes the arrivals before `time` from the front of the sorted span `arrivals`, and returns
// them.
absl::Span<Arrival> TakeArrivalsBefore(Micros time, absl::Span<Arrival>& arrivals);

// Returns the timeline `inputs` with `arrivals` merged in, and sets the fate of each arrival. The
// arrivals must be sorted, and all received after `inputs`. Their own inputs may be moved from.
std::vector<Input> MergeKeepingRepeats(std::vector<Input> inputs, absl::Span<Arrival> arrivals);

// The same, but without the repeats.
std::vector<Input> Merge(std::vector<Input> inputs, absl::Span<Arrival> arrivals);

// Puts inputs in the order of a timeline. Those of one batch that tie keep their order.
void SortTimeline(std::vector<Input>& inputs);

// Works out anew which inputs of a timeline are `superseded` and `repeated`, as if those that are
// `withdrawn` had never arrived.
void JudgeTies(absl::Span<Input> inputs);

// Whether two inputs speak to the same thing at the same instant, so that only one can count.
bool AreRivals(const Input& a, const Input& b);

// Whether `instant[i]` takes effect, rather than losing a tie. `instant` holds all the inputs of
// one instant, as TakeInstant() returns them.
bool TakesEffect(absl::Span<const Input> instant, size_t i);

// Removes the inputs of the first instant from `inputs`, which must have some, and returns them.
absl::Span<const Input> TakeInstant(absl::Span<const Input>& inputs);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_TIMELINE_H_
