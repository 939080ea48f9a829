// Words the warnings about figures that are right by E10 and yet would mislead. They are all drawn
// from totals, so they add next to nothing to the cost of a report.

#ifndef FABTRACK_SERVER_WIRE_WARNINGS_H_
#define FABTRACK_SERVER_WIRE_WARNINGS_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/e10/totals.h"
#include "server/wire/common.h"

namespace fabtrack::server {

// What a report knows about the entities of one tool.
struct ToolSums {
  const e10::Tool* tool = nullptr;
  // The time that the sums cover, in order. That is the report's period, or those parts of it in
  // which the tool was in the report's tool set.
  std::vector<Period> periods;
  e10::ToolTotals totals;
  // If the tool has fallen silent: the time of its last word, and each part's tracked time after
  // it. Otherwise `assumed` is empty.
  Micros last_word = kEndOfTime;
  std::vector<Micros> assumed;
  // Whether the silence has become too long only after `periods`.
  bool silent_only_later = false;
  // The time of each part's latest event. Empty unless something of the tool is retired.
  std::vector<Micros> last_heard;

  // The length of `periods`, as far as they lie before `end`.
  Micros LengthBefore(Micros end) const;
};

// Gathers the warnings about any number of entities into one of each kind. It names the first ten
// entities with the size of the effect, and sums up the rest.
class WarningList {
 public:
  // `period` is that of the report, cut at now.
  explicit WarningList(Period period) : period_(period) {}

  void Add(const ToolSums& sums, e10::PartId part);

  // Adds only the warning of a silent tool, which Add() includes.
  void AddSilence(const ToolSums& sums, e10::PartId part);

  // Adds what matters only to a question that is asked in cycles.
  void AddForCycles(const ToolSums& sums, e10::PartId part);

  void Write(Repeated<v1::Warning>& warnings) const;

 private:
  struct Findings {
    std::vector<std::string> clauses;  // One for each entity that is named.
    int64_t more_entities = 0;
    double more_amount = 0;  // The hours or failures of those.
  };

  void AddTimes(const ToolSums& sums, e10::PartId part);
  void AddEventsAfterRetirement(const ToolSums& sums, e10::PartId part);
  void AddMissingSubstates(const ToolSums& sums, e10::PartId part);
  void AddFailures(const ToolSums& sums, e10::PartId part);

  // `word` is called only if the entity is among those that are named.
  void Note(v1::Warning::Kind kind, double amount, absl::FunctionRef<std::string()> word);

  Period period_;
  std::map<v1::Warning::Kind, Findings> findings_;
};

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_WARNINGS_H_
