#include "clients/demo_fab/simulated_fab.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "proto/support/timestamp.h"

namespace fabtrack::demo_fab {
namespace {

constexpr int16_t kProductive = 1100;
constexpr int16_t kStandby = 2200;
constexpr int16_t kEngineering = 3100;
constexpr int16_t kPm = 4300;
constexpr int16_t kQualification = 4600;
constexpr int16_t kAwaitingTechnician = 5100;
constexpr int16_t kAwaitingSupplier = 5200;
constexpr int16_t kEquipmentRepair = 5300;
constexpr int16_t kOtherRepair = 5700;

struct ModuleType {
  const char* name;
  v1::Module::Kind kind;
  double mean_hours_to_failure;
  double hours_between_pms;
};

constexpr auto kModuleTypes = std::to_array<ModuleType>({
    {"Mainframe", v1::Module::KIND_MAINFRAME, 4000, 4380},
    {"Handler", v1::Module::KIND_SUPPORT, 1200, 2190},
    {"A", v1::Module::KIND_PROCESSING, 500, 720},
    {"B", v1::Module::KIND_PROCESSING, 400, 720},
    {"C", v1::Module::KIND_PROCESSING, 400, 720},
});
constexpr int kModulesPerTool = kModuleTypes.size();
constexpr int kWorkingModules = kModulesPerTool - 1;  // The mainframe only stands by.
// The first three types are the key group, without which a tool stops.
constexpr int kKeyModules = 3;
constexpr double kBusyShare = 0.7;

constexpr auto kAreas = std::to_array({"ETCH", "CVD", "PVD"});

// The earlier ones are the more common. The last is no fault of the equipment.
constexpr auto kReasons = std::to_array({"Particles", "RF match fault", "Vacuum leak", "Wafer slip",
                                         "Gas flow drift", "Heater fault", "Operator error"});

struct Sensor {
  const char* name;
  double target;
  double noise;
  double wear;  // How far it has drifted at failure, in units of its noise.
};
constexpr auto kSensors = std::to_array<Sensor>({
    {"particles", 12, 1.5, 7},
    {"pressure_mtorr", 40, 0.2, 0},
    {"rf_reflected_w", 6, 0.5, 5},
    {"wall_temp_c", 65, 0.4, -2},
});
constexpr const char* kChamberPm = "chamber-clean";

bool IsChamber(int module) {
  return kModuleTypes[module % kModulesPerTool].kind == v1::Module::KIND_PROCESSING;
}

double UniformFrom(std::mt19937_64& random) {
  return std::ldexp(static_cast<double>(random() >> 11U), -53);
}

constexpr double kMillisPerHour = 3'600'000;

std::string ToolName(int tool) {
  return absl::StrFormat("SIM-%s-%03d", kAreas[tool % kAreas.size()], (tool / kAreas.size()) + 1);
}

}  // namespace

SimulatedFab::SimulatedFab(const Options& options) : options_(options), random_(options.seed) {
  const int64_t start = absl::ToUnixMillis(options.start);
  for (int module = 0; module < options.tools * kModulesPerTool; ++module) {
    const ModuleType& type = kModuleTypes[module % kModulesPerTool];
    const double mean = type.mean_hours_to_failure * (0.5 + Uniform());  // No two are alike.
    modules_.push_back({
        .name = absl::StrCat(ToolName(module / kModulesPerTool), "/", type.name),
        .mean_hours_to_failure = mean,
        .pm_due = start + std::llround(Uniform() * type.hours_between_pms * kMillisPerHour),
    });
    Renew(module, start);
    agenda_.push({start, module, kStandby});
  }
}

v1::Plant SimulatedFab::Plant() const {
  v1::Plant plant;
  for (int number = 0; number < options_.tools; ++number) {
    v1::Tool& tool = *plant.add_tools();
    tool.set_name(ToolName(number));
    tool.set_tool_set(absl::StrCat("Simulated ", kAreas[number % kAreas.size()]));
    for (const ModuleType& type : kModuleTypes) {
      v1::Module& module = *tool.add_modules();
      module.set_name(type.name);
      module.set_kind(type.kind);
    }
    for (int key = 0; key < kKeyModules; ++key) {
      tool.add_key_group()->add_modules(kModuleTypes[key].name);
    }
    v1::ProcessSet& dedicated = *tool.add_process_sets();
    dedicated.set_name("IPS1");
    dedicated.add_steps()->add_modules("B");
    v1::ProcessSet& flexible = *tool.add_process_sets();
    flexible = dedicated;
    flexible.set_name("IPS2");
    flexible.mutable_steps(0)->add_modules("C");
  }
  return plant;
}

Happening SimulatedFab::Next() {
  const Happening due = agenda_.top();
  agenda_.pop();
  modules_[due.module].down = due.code >= kPm;
  agenda_.push(Follow(due));
  // Work that would start while its tool is stopped is put off, with no event.
  while (agenda_.top().code == kProductive && IsStopped(agenda_.top().module / kModulesPerTool)) {
    Happening waiting = agenda_.top();
    agenda_.pop();
    waiting.code = kStandby;
    agenda_.push(Follow(waiting));
  }
  return due;
}

void SimulatedFab::Describe(const Happening& happening, v1::Event& event) const {
  event.Clear();
  event.set_entity(modules_[happening.module].name);
  *event.mutable_time() = ToTimestamp(absl::FromUnixMillis(happening.unix_millis));
  event.set_state(absl::StrCat(happening.code));
  if (happening.cycles > 0) event.set_cycles(happening.cycles);
  if (happening.reason >= 0) event.set_reason(kReasons[happening.reason]);
  if (happening.code == kPm && IsChamber(happening.module)) event.set_pm_class(kChamberPm);
}

v1::Plant SimulatedFab::PmPrograms() const {
  v1::Plant plant;
  for (int area = 0; area < std::min<int>(options_.tools, kAreas.size()); ++area) {
    v1::PmProgram& program = *plant.add_pm_programs();
    program.set_name(absl::StrCat("SIM-", kAreas[area], "-chambers"));
    program.set_tool_set(absl::StrCat("Simulated ", kAreas[area]));
    for (int module = 0; module < kModulesPerTool; ++module) {
      if (IsChamber(module)) program.add_modules(kModuleTypes[module].name);
    }
    program.set_release(v1::RELEASE_RULE_AVAILABILITY);
    v1::PmClass& clean = *program.add_pm_classes();
    clean.set_name(kChamberPm);
    clean.mutable_calendar_time()->set_seconds(
        std::llround(kModuleTypes.back().hours_between_pms * 3600));
    clean.set_renews(true);
    v1::HealthRule& health = *program.mutable_health();
    health.set_pm_cost(1);
    health.set_breakdown_cost(10);
    for (const Sensor& sensor : kSensors) {
      v1::SensorLimit& limit = *health.add_limits();
      limit.set_sensor(sensor.name);
      limit.set_target(sensor.target);
      limit.set_half_width(8 * sensor.noise);
    }
  }
  return plant;
}

bool SimulatedFab::Sense(const Happening& happening, v1::Reading& reading) {
  if (happening.cycles == 0 || !IsChamber(happening.module)) return false;
  const Module& module = modules_[happening.module];
  const double used = static_cast<double>(happening.unix_millis - module.renewed) /
                      static_cast<double>(module.failure_due - module.renewed);
  reading.set_entity(module.name);
  *reading.mutable_time() = ToTimestamp(absl::FromUnixMillis(happening.unix_millis));
  for (const Sensor& sensor : kSensors) {
    double noise = -3;  // Near enough to a standard normal.
    for (int i = 0; i < 3; ++i) noise += 2 * UniformFrom(noise_);
    (*reading.mutable_sensors())[sensor.name] =
        sensor.target + (sensor.noise * (noise + (sensor.wear * std::pow(used, 4))));
  }
  return true;
}

void SimulatedFab::Renew(int module, int64_t time) {
  Module& renewed = modules_[module];
  const double mean = renewed.mean_hours_to_failure;
  renewed.renewed = time;
  renewed.failure_due =
      time + (IsChamber(module) ? std::llround((0.5 + Uniform()) * mean * kMillisPerHour)
                                : Exponential(mean));
}

bool SimulatedFab::IsStopped(int tool) const {
  const auto key_group = modules_.begin() + (ptrdiff_t{tool} * kModulesPerTool);
  return std::any_of(key_group, key_group + kKeyModules,
                     [](const Module& key) { return key.down; });
}

Happening SimulatedFab::Follow(const Happening& last) {
  const auto after = [&](double mean_hours, int16_t code) {
    return Happening{last.unix_millis + Exponential(mean_hours), last.module, code, 0,
                     code == kStandby ? int8_t{-1} : last.reason};
  };
  Module& module = modules_[last.module];
  Happening next;
  switch (last.code) {
    case kAwaitingTechnician:
      if (last.reason == std::ssize(kReasons) - 1) return after(0.5, kOtherRepair);
      return after(0.5, Uniform() < 0.15 ? kAwaitingSupplier : kEquipmentRepair);
    case kAwaitingSupplier:
      return after(12, kEquipmentRepair);
    case kEquipmentRepair:
    case kOtherRepair:
      next = after(3, kStandby);
      Renew(last.module, next.unix_millis);
      return next;
    case kPm:
      module.pm_due = last.unix_millis +
                      std::llround(kModuleTypes[last.module % kModulesPerTool].hours_between_pms *
                                   kMillisPerHour);
      next = after(6, kQualification);
      if (IsChamber(last.module)) Renew(last.module, next.unix_millis);
      return next;
    case kQualification:
    case kEngineering:
      return after(1.5, kStandby);
    default:
      return FollowUptime(last);
  }
}

Happening SimulatedFab::FollowUptime(const Happening& last) {
  constexpr double kMeanHoursBetweenExperiments = 1000;
  const Module& module = modules_[last.module];
  const double round_hours = 24.0 * 2 * kWorkingModules / options_.events_per_tool_day;
  Happening next = {.module = last.module};
  const auto consider = [&](int64_t time, int16_t code) {
    time = std::max(time, last.unix_millis + 1);
    if (next.code == 0 || time < next.unix_millis) next = {time, last.module, code};
  };
  consider(module.failure_due, kAwaitingTechnician);
  if (last.code == kProductive) {
    consider(last.unix_millis + Exponential(kBusyShare * round_hours), kStandby);
  } else {
    consider(module.pm_due, kPm);
    consider(last.unix_millis + Exponential(kMeanHoursBetweenExperiments), kEngineering);
    if (last.module % kModulesPerTool != 0) {
      consider(last.unix_millis + Exponential((1 - kBusyShare) * round_hours), kProductive);
    }
  }
  if (next.code == kStandby) next.cycles = static_cast<int8_t>(1 + (random_() % 25));
  if (next.code == kAwaitingTechnician) {
    next.reason = static_cast<int8_t>(std::pow(Uniform(), 2) * kReasons.size());
  }
  return next;
}

// The standard library's distributions differ between implementations; these do not.
double SimulatedFab::Uniform() { return UniformFrom(random_); }

int64_t SimulatedFab::Exponential(double mean_hours) {
  return 1 + std::llround(-std::log1p(-Uniform()) * mean_hours * kMillisPerHour);
}

}  // namespace fabtrack::demo_fab
