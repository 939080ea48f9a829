// How a group of like entities is maintained: its PM classes, its release rule and how its health
// is judged.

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
#include "core/health/limits.h"
#include "core/health/prognosis.h"
#include "core/maintenance/release.h"

namespace fabtrack::maintenance {

inline constexpr size_t kMaxPrograms = 2'000;
inline constexpr size_t kMaxPmClasses = 50;  // In one program.
inline constexpr size_t kMaxRecipes = 1'000;
inline constexpr size_t kMaxWindow = 1'000;

// It comes due by whichever of its intervals ends first. 0 stands for no such interval.
struct PmClass {
  std::string name;
  Micros calendar_time = 0;
  Micros productive_time = 0;
  int64_t cycles = 0;
  bool renews = false;
  Micros grace = kDay;  // From earliest to latest.

  bool operator==(const PmClass&) const = default;
};

struct HealthRule {
  health::Costs costs;
  Micros period = kHour;  // Of productive time.
  size_t window = 10;
  Micros grace = 12 * kHour;
  health::Limits limits;  // The given ones.

  bool operator==(const HealthRule&) const = default;
};

struct Program {
  // The index of the class with this name, in any case.
  std::optional<size_t> FindClass(absl::string_view pm_class) const;

  std::string name;
  bool retired = false;

  // It covers the named entities, and these modules of each tool of the tool set, or with no
  // modules those tools themselves.
  std::vector<std::string> entities;
  std::string tool_set;
  std::vector<std::string> modules;

  std::vector<PmClass> pm_classes;
  std::optional<HealthRule> health;
  ReleasePolicy release;
  Micros notice = 3 * kDay;        // How early a PM is listed as upcoming.
  Micros stale_after = 6 * kHour;  // For readings and WIP levels.

  bool operator==(const Program&) const = default;
};

// That of an entity which is in none.
const Program& NoProgram();

// An error starts with the path of its field.
absl::Status Validate(const Program& program);
absl::Status Validate(const HealthRule& rule);

// Refuses two programs that claim the same entity in the same way.
absl::Status CheckApart(const Program& program, const Program& other);

// Finds the program of an entity. One that names it outranks one that covers its tool set.
class Coverage {
 public:
  // `programs` must outlive it.
  explicit Coverage(absl::Span<const Program* const> programs);

  // Null for none.
  const Program* ProgramOf(const e10::Tool& tool, e10::PartId part, Micros now) const;

 private:
  e10::NameMap<const Program*> by_entity_;
  e10::NameMap<e10::NameMap<const Program*>> by_tool_set_;  // Then by module; "" for the tool.
};

}  // namespace fabtrack::maintenance

#endif  // FABTRACK_CORE_MAINTENANCE_PROGRAM_H_
