// What a daemon answers to a fixed set of questions, as text that can be compared with the answers
// of another daemon, or of another time. It leaves out revisions, ids and the case of letters.

#ifndef FABTRACK_TESTS_PROPERTY_ANSWERS_H_
#define FABTRACK_TESTS_PROPERTY_ANSWERS_H_

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "clients/cpp/client.h"
#include "fabtrack/v1/common.pb.h"
#include "fabtrack/v1/correction.pb.h"
#include "tests/property/model/facts.h"

namespace fabtrack::model {

// By question.
using Answers = std::map<std::string, std::string>;

// The names of all entities, in the daemon's order.
std::vector<std::string> EntitiesOf(const Client& client);

// The questions that can also be asked of the past: histories, reports and failures, over all time
// and over `period`.
Answers AskHistories(const Client& client, const std::vector<std::string>& entities, Period period,
                     const std::optional<v1::AsOf>& as_of = std::nullopt);

// Those, and the statuses, the plant, the items in force, the limits, the scores and the advice.
Answers AskEverything(const Client& client, Period period);

// Says where the first two answers differ, or is empty if none do.
std::string Difference(const Answers& actual, const Answers& expected);

// The failures and downtime of all entities over all time, as ordinary reports give them.
struct PlantFigures {
  std::map<std::string, v1::Figures> entities;
  v1::Figures total;  // Without modules and process sets, which are in their tools.
};
PlantFigures AskFigures(const Client& client);

// Says how a dry run's `effect` departs from what really followed, or is empty if it does not.
std::string Difference(const v1::Effect& effect, const PlantFigures& before,
                       const PlantFigures& after);

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_ANSWERS_H_
