// Converts fitted health models and backtests to the API's messages.

#ifndef FABTRACK_SERVER_WIRE_HEALTH_MODEL_H_
#define FABTRACK_SERVER_WIRE_HEALTH_MODEL_H_

#include "core/advice/backtest.h"
#include "core/maintenance/program.h"
#include "fabtrack/v1/health.pb.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {

// `rule` and `basis` stand for the settings and limits now in force. A model that was fitted under
// others is marked as not usable.
void ToWire(const storage::Entry<storage::Model>& entry, const maintenance::HealthRule& rule,
            storage::ModelBasis basis, v1::HealthModel& wire);

void ToWire(const advice::Backtest& backtest, v1::BacktestResult& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_HEALTH_MODEL_H_
