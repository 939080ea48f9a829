// Every entity's whole history, computed from nothing each time.

#ifndef FABTRACK_TESTS_PROPERTY_MODEL_HISTORY_H_
#define FABTRACK_TESTS_PROPERTY_MODEL_HISTORY_H_

#include <map>
#include <string>
#include <vector>

#include "tests/property/model/facts.h"

namespace fabtrack::model {

// An entity from one instant of its tool to the next. Nothing about the tool changes in between.
struct Row {
  Period period;
  Stay stay;
  Names members;
  Names process_sets;  // Of a cluster tool.
  bool culprit_in_repair = false;
  char attempted = kUntracked;  // At the row's first instant.
  int64_t cycles = 0;           // Its own, at the row's first instant.
};

// By entity. The entities of one tool have rows for the same periods, which cover all time.
using Histories = std::map<std::string, std::vector<Row>>;

Histories ComputeHistories(const Facts& facts);

// Whether the definitions make `event` a state for a cluster tool, or an automation state for
// any derived entity.
bool IsRefused(const Event& event, const std::vector<Definition>& definitions);

struct Interval {
  Period period;  // It ends at kNever if it lasts until now.
  Stay stay;
};

// The tracked stays within `period` and before `now`, with equal neighbours joined.
std::vector<Interval> Intervals(const std::vector<Row>& rows, Period period, Micros now);

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_MODEL_HISTORY_H_
