// Writes a fitted health model and a backtest as tables for people. `colour` allows terminal
// colours.

#ifndef FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_MODEL_H_
#define FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_MODEL_H_

#include <ostream>
#include <string>

#include "fabtrack/v1/health.pb.h"

namespace fabtrack::cli {

// Returns such as "the wear model", for use in a sentence.
std::string WordsFor(v1::HealthMethod method);

// Writes a model's version, and what it goes by and why. Then it writes the sensors of the wear
// model, and for each band of scores the chain's chances of failing, getting worse, staying the
// same and getting better in one period.
void WriteModel(const v1::HealthModel& model, std::ostream& out, bool colour);

// Writes what each PM policy would have cost on past lives, and what `advised` went by.
void WriteBacktest(const v1::BacktestResult& result, std::ostream& out, bool colour);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_OUTPUT_HEALTH_MODEL_H_
