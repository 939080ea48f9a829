#include "clients/gem/simulator/cluster.h"

#include <string>

#include "absl/strings/str_cat.h"
#include "clients/gem/secs/item.h"

namespace fabtrack::simulator {
namespace {

constexpr size_t kChamberA = 0;
constexpr size_t kChamberB = 1;
constexpr size_t kChamberC = 2;

// These are chamber A's IDs. Those of B and C follow them.
constexpr int64_t kStateEvent = 100;
constexpr int64_t kWaferEvent = 200;
constexpr int64_t kPressureVariable = 30;

constexpr int64_t kAbortEvent = 103;
constexpr int64_t kE116StateVariable = 10;
constexpr int64_t kTaskTypeVariable = 11;
constexpr int64_t kAramsVariable = 13;
constexpr int64_t kProcessStateVariable = 20;
constexpr int64_t kWaferIdVariable = 40;
constexpr int64_t kClockVariable = 1001;
constexpr int64_t kLeakAlarm = 7;
constexpr int64_t kPowerAlarm = 8;
constexpr int64_t kCoolantAlarm = 9;

// The values of the state variables.
constexpr uint8_t kE116Idle = 0;
constexpr uint8_t kE116Busy = 1;
constexpr uint8_t kE116Blocked = 2;
constexpr uint8_t kNoTask = 0;
constexpr uint8_t kProcessTask = 2;
constexpr uint8_t kProcessIdle = 1;
constexpr uint8_t kProcessExecuting = 4;
constexpr const char* kAramsProductive = "1000";
constexpr const char* kAramsStandby = "2000";
constexpr const char* kAramsDown = "5000";

// These are assumed, so that a few minutes show every state.
constexpr double kFailuresPerWafer = 0.05;
constexpr float kMeanPressure = 40;

int64_t IdFor(size_t chamber, int64_t id_of_a) { return id_of_a + static_cast<int64_t>(chamber); }

}  // namespace

Catalog ClusterCatalog() {
  Catalog catalog = {.clock_variable = kClockVariable};
  auto& variables = catalog.variables;
  variables[kClockVariable] = {.name = "Clock"};
  variables[kE116StateVariable] = {.name = "ChamberAEPTState", .value = secs::Item::U1(kE116Idle)};
  variables[kTaskTypeVariable] = {.name = "ChamberATaskType", .value = secs::Item::U1(kNoTask)};
  variables[kAramsVariable] = {.name = "ChamberBARAMSState",
                               .value = secs::Item::Ascii(kAramsStandby)};
  variables[kProcessStateVariable] = {.name = "ChamberCProcessState",
                                      .value = secs::Item::U1(kProcessIdle)};
  variables[kWaferIdVariable] = {
      .name = "WaferID", .value = secs::Item::Ascii(""), .is_data = true};
  for (size_t chamber = 0; const char* name : {"ChamberA", "ChamberB", "ChamberC"}) {
    variables[IdFor(chamber, kPressureVariable)] = {.name = absl::StrCat(name, "Pressure"),
                                                    .units = "mTorr",
                                                    .value = secs::Item::F4(kMeanPressure)};
    catalog.events[IdFor(chamber, kStateEvent)] = {.name = absl::StrCat(name, "StateChange")};
    catalog.events[IdFor(chamber, kWaferEvent)] = {.name = absl::StrCat(name, "WaferEnd"),
                                                   .data_variables = {kWaferIdVariable}};
    ++chamber;
  }
  catalog.events[kAbortEvent] = {.name = "ChamberCWaferAborted"};
  catalog.alarms[kLeakAlarm] = {.text = "Chamber A vacuum leak"};
  catalog.alarms[kPowerAlarm] = {.text = "Chamber A reflected power too high", .category = 4};
  catalog.alarms[kCoolantAlarm] = {.text = "Chamber C coolant is low", .category = 6};
  return catalog;
}

ClusterActivity::ClusterActivity(Tool& tool, hsms::Clock& clock, Micros wafer_time, uint64_t seed)
    : tool_(&tool), wafer_time_(wafer_time), random_(seed) {
  for (size_t chamber = 0; chamber < timers_.size(); ++chamber) {
    timers_[chamber] = clock.NewTimer();
    Wait(chamber);
  }
}

void ClusterActivity::Wait(size_t chamber) { After(0.3, chamber, &ClusterActivity::StartWafer); }

void ClusterActivity::StartWafer(size_t chamber) {
  ReportState(chamber, /*is_busy=*/true);
  if (Uniform(0, 1) < kFailuresPerWafer) return After(0.5, chamber, &ClusterActivity::Fail);
  After(1, chamber, &ClusterActivity::EndWafer);
}

void ClusterActivity::EndWafer(size_t chamber) {
  const auto pressure = static_cast<float>(kMeanPressure + Uniform(-1, 1));
  tool_->SetVariable(IdFor(chamber, kPressureVariable), secs::Item::F4(pressure));
  tool_->SetVariable(kWaferIdVariable, secs::Item::Ascii(absl::StrCat("W", ++wafer_count_)));
  tool_->Trigger(IdFor(chamber, kWaferEvent));
  ReportState(chamber, /*is_busy=*/false);
  Wait(chamber);
}

void ClusterActivity::Fail(size_t chamber) {
  if (chamber == kChamberA) {
    tool_->SetAlarm(Uniform(0, 1) < 0.5 ? kLeakAlarm : kPowerAlarm, true);
    tool_->SetVariable(kE116StateVariable, secs::Item::U1(kE116Blocked));
    tool_->Trigger(IdFor(chamber, kStateEvent));
  } else if (chamber == kChamberB) {
    tool_->SetVariable(kAramsVariable, secs::Item::Ascii(kAramsDown));
    tool_->Trigger(IdFor(chamber, kStateEvent));
  } else {
    tool_->SetAlarm(kCoolantAlarm, true);
    tool_->SetVariable(kProcessStateVariable, secs::Item::U1(kProcessIdle));
    tool_->Trigger(kAbortEvent);
  }
  After(2, chamber, &ClusterActivity::Recover);
}

void ClusterActivity::Recover(size_t chamber) {
  ReportState(chamber, /*is_busy=*/false);
  if (chamber == kChamberA) {
    tool_->SetAlarm(kLeakAlarm, false);
    tool_->SetAlarm(kPowerAlarm, false);
  } else if (chamber == kChamberC) {
    tool_->SetAlarm(kCoolantAlarm, false);
  }
  Wait(chamber);
}

void ClusterActivity::ReportState(size_t chamber, bool is_busy) {
  if (chamber == kChamberA) {
    tool_->SetVariable(kE116StateVariable, secs::Item::U1(is_busy ? kE116Busy : kE116Idle));
    tool_->SetVariable(kTaskTypeVariable, secs::Item::U1(is_busy ? kProcessTask : kNoTask));
  } else if (chamber == kChamberB) {
    tool_->SetVariable(kAramsVariable,
                       secs::Item::Ascii(is_busy ? kAramsProductive : kAramsStandby));
  } else {
    tool_->SetVariable(kProcessStateVariable,
                       secs::Item::U1(is_busy ? kProcessExecuting : kProcessIdle));
  }
  tool_->Trigger(IdFor(chamber, kStateEvent));
}

void ClusterActivity::After(double wafer_times, size_t chamber, Step step) {
  const double delay = wafer_times * Uniform(0.7, 1.3) * static_cast<double>(wafer_time_);
  timers_[chamber]->Set(static_cast<Micros>(delay),
                        [this, chamber, step] { (this->*step)(chamber); });
}

double ClusterActivity::Uniform(double low, double high) {
  return std::uniform_real_distribution<double>(low, high)(random_);
}

}  // namespace fabtrack::simulator
