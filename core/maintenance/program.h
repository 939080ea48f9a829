// A program says how a group of like entities gets its preventive maintenance (PM): which kinds of
// PM they need and how often, how their health is judged, and when a PM that is due may start.
// Programs come from the `pm_programs` of a plant file.

#ifndef FABTRACK_CORE_MAINTENANCE_PROGRAM_H_
#define FABTRACK_CORE_MAINTENANCE_PROGRAM_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/base/time.h"
#include "core/e10/catalog.h"
#include "core/e10/state.h"
#include "core/health/limits.h"
#include "core/health/prognosis.h"
#include "core/maintenance/release.h"

namespace fabtrack::maintenance {

inline constexpr size_t kMaxPrograms = 2'000;
inline constexpr size_t kMaxPmClasses = 50;     // In one program.
inline constexpr size_t kMaxRecipes = 1'000;    // With limits in one health rule.
inline constexpr size_t kMaxWindow = 1'000;     // Readings behind one health score.
inline constexpr size_t kMaxFormerNames = 20;   // Of one PM class.
inline constexpr size_t kMaxRepairRules = 20;   // In one program.
inline constexpr size_t kMaxRepairTerms = 200;  // The substates, or the reasons, of one such rule.

inline constexpr Micros kLongestHorizon = 56 * kDay;

// A PM in more parts needs a `duration`, as a part may take under a tenth of what the whole PM did.
inline constexpr int64_t kMostPartsWithoutDuration = 4;

// The mean length of a month. A calendar interval that is a whole number of these ends on the same
// day of a later month.
inline constexpr Micros kMonth = 2'629'746 * kSecond;
inline constexpr int64_t kMaxLeadPeriods = 10'000;

// One kind of PM, such as a wet clean every 400 productive hours or 9,000 cycles. It comes due when
// the first of its three intervals ends, counted from the start of its last PM. An interval of 0 is
// not used.
struct PmClass {
  std::string name;
  Micros calendar_time = 0;
  Micros productive_time = 0;
  int64_t cycles = 0;
  bool renews = false;  // Whether this PM makes the entity as good as new, with an age of 0.
  Micros grace = kDay;  // How long after it comes due the PM may wait before it is overdue.
  std::vector<std::string> covers;  // The other classes that a whole PM of this one closes.
  std::vector<std::string> was;     // Its former names.
  Micros duration = 0;  // The time in PM that it usually takes, or 0 to learn that from history.
  // A visit (visit.h) with less time in PM does not close it. Absent means a tenth of the duration.
  std::optional<Micros> min_duration;
  bool reset_by_repair = false;  // Whether a repair that renews starts its interval anew.
  // A plan has split the whole PM into so many parts. The intervals and durations are those of one.
  int64_t parts = 1;

  std::string crew;                 // The crew that does it, or empty if it needs none.
  int technicians = 0;              // How many of that crew it needs throughout.
  Micros early = 0;                 // How long before it is due the calendar may start it.
  std::vector<std::string> shifts;  // Those in which the calendar may start it. Empty means all.

  bool operator==(const PmClass&) const = default;
};

// One kind of repair that makes an entity as good as new: a stop that spends `min_duration` or more
// in the states that count.
struct RepairRule {
  // States of unscheduled downtime (UDT). A code that ends in "00" stands for its whole substate.
  // With none, equipment repair and unspecified UDT count or, if there are `reasons`, all of UDT.
  std::vector<e10::StateCode> substates;
  std::vector<std::string> reasons;  // Unless empty, a state counts only with one of these.
  Micros min_duration = 0;

  bool operator==(const RepairRule&) const = default;
};

// The settings for recommending a PM from sensor readings, as core/health/prognosis.h describes.
struct HealthRule {
  // `lead_time`, rounded up to whole periods.
  int64_t LeadPeriods() const { return (lead_time + period - 1) / period; }

  health::Costs costs;
  Micros period = kHour;      // The productive time that makes one step of the health model.
  size_t window = 10;         // How many of the latest readings make one score.
  Micros grace = 12 * kHour;  // How long after an alarm the PM may wait before it is overdue.
  health::Limits limits;      // Those that the plant file gives, which outrank learned ones.
  double alarm_below = 20;    // Without a usable model, a score under this makes a PM due.
  Micros lead_time = 0;       // The productive time from ordering a PM to doing it.
  health::Method pinned = health::Method::kNone;  // If it is set, no other method is chosen.

  bool operator==(const HealthRule&) const = default;
};

struct Program {
  // Returns the index in `pm_classes` of the class with this name, ignoring ASCII case.
  std::optional<size_t> FindClass(absl::string_view pm_class) const;
  // Like FindClass(), but also finds a class by a former name.
  std::optional<size_t> FindClassByAnyName(absl::string_view pm_class) const;
  // Returns the index of the class that the health rule asks for: the first that renews, or else 0.
  size_t HealthClass() const;

  std::string name;
  bool retired = false;  // If true, this value only says to remove the program called `name`.

  // The program covers the named `entities`, and the named `modules` of each tool in `tool_set`. If
  // `modules` is empty, it covers the tools of the set themselves.
  std::vector<std::string> entities;
  std::string tool_set;
  std::vector<std::string> modules;

  std::vector<PmClass> pm_classes;
  std::optional<HealthRule> health;  // Absent if PMs come due by intervals only.
  ReleasePolicy release;
  Micros notice = 3 * kDay;  // How long before it is due a PM is listed as upcoming.
  // The age at which readings and levels of work in process (WIP) are no longer acted on.
  Micros stale_after = 6 * kHour;
  // Empty means 30 minutes or more of equipment repair or unspecified UDT.
  std::vector<RepairRule> renewed_by;
  Micros horizon = 14 * kDay;  // How far ahead ReleaseRule::kScheduled plans.

  bool operator==(const Program&) const = default;
};

// Returns the empty program that stands in for an entity that no program covers. It is always the
// same object, so its address can be compared.
const Program& NoProgram();

// Both return INVALID_ARGUMENT for the first fault, with a message that starts with the path of its
// field, as in "pm_classes[0].grace: ". A retired program needs only a valid name.
absl::Status Validate(const Program& program);
absl::Status Validate(const HealthRule& rule);

// Returns a sentence for each thing in a valid `program` that may not be meant. `before` is the
// program that it replaces, or null.
std::vector<std::string> DoubtsAbout(const Program& program, const Program* before);

// Returns INVALID_ARGUMENT if both programs name the same entity, or cover the same tools or
// modules of a tool set. One may name an entity that the other covers through its tool set.
absl::Status CheckApart(const Program& program, const Program& other);

// Applies CheckApart() to any number of programs, at a cost that is linear in their sizes. It also
// sees that an entity's name and its alias are the same entity.
class Claims {
 public:
  // `aliases` and the programs that are added must outlive the claims.
  explicit Claims(const e10::Aliases& aliases) : aliases_(&aliases) {}

  // Adds the program. Returns INVALID_ARGUMENT if it clashes with one that was added before.
  absl::Status Add(const Program& program);

 private:
  const e10::Aliases* aliases_;
  e10::NameMap<const Program*> by_entity_;
  e10::NameMap<e10::NameMap<const Program*>> by_tool_set_;  // Then by module; "" for the tool.
};

// Finds the program of an entity. A program that names the entity outranks one that covers it
// through its tool set. A program may use an alias, and then yields to any that uses the entity's
// own name or, if the alias is from a merge, one of its former names.
class Coverage {
 public:
  // The programs that are pointed to must outlive the coverage.
  explicit Coverage(absl::Span<const Program* const> programs);
  Coverage(absl::Span<const Program* const> programs, e10::Aliases aliases);

  // Returns null if no program covers the entity. The tool's definition at `now` gives its tool
  // set.
  const Program* ProgramOf(const e10::Tool& tool, e10::PartId part, Micros now) const;

 private:
  e10::Aliases aliases_;
  e10::NameMap<const Program*> by_entity_;
  e10::NameMap<e10::NameMap<const Program*>> by_tool_set_;  // Then by module; "" for the tool.
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_PROGRAM_H_
