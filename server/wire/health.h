// Converts health assessments, prognoses, fitted models and backtests to the API's messages.

#ifndef FABTRACK_SERVER_WIRE_HEALTH_H_
#define FABTRACK_SERVER_WIRE_HEALTH_H_

#include "core/health/assessment.h"
#include "core/health/backtest.h"
#include "core/health/prognosis.h"
#include "core/maintenance/ledger.h"
#include "fabtrack/v1/health.pb.h"
#include "storage/keyed_records.h"

namespace fabtrack::server {

// Fills in all of `wire` but the entity's name.
void ToWire(const health::Assessment& assessment, const maintenance::Program& program,
            const maintenance::Ledger& ledger, Micros now, v1::Health& wire);

// Fills in all of `wire` but the model's version and the alarm's boundary. `period` is the
// productive time that one step of the model stands for.
void ToWire(const health::Prognosis& prognosis, Micros period, double horizon_hours,
            v1::Prognosis& wire);

// `basis` stands for the settings and limits now in force. A model that was fitted under others is
// marked as not usable.
void ToWire(const storage::Entry<storage::Model>& entry, storage::ModelBasis basis,
            v1::HealthModel& wire);

void ToWire(const health::Backtest& backtest, v1::BacktestResult& wire);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_HEALTH_H_
