#include "tests/property/model/quantities.h"

#include <algorithm>

namespace fabtrack::model {
namespace {

Micros Overlap(Period a, Period b) {
  const Micros from = std::max(a.from, b.from);
  const Micros to = std::min(a.to, b.to);
  return from < to ? to - from : 0;
}

// Time by code, where untracked time has the empty one.
using Times = std::map<std::string, Micros>;

Micros TimeIn(const Times& times, const std::vector<std::string>& prefixes) {
  Micros sum = 0;
  for (const auto& [code, time] : times) {
    for (const std::string& prefix : prefixes) sum += code.starts_with(prefix) ? time : 0;
  }
  return sum;
}

void AddStateTimes(const std::vector<Row>& rows, Period period, Quantities& q) {
  Times times;
  for (const Row& row : rows) times[row.stay.code] += Overlap(row.period, period);
  q["untracked_hours"] = times[""];
  q["productive_hours"] = TimeIn(times, {"1"});
  q["standby_hours"] = TimeIn(times, {"2"});
  q["engineering_hours"] = TimeIn(times, {"3"});
  q["scheduled_down_hours"] = TimeIn(times, {"4"});
  q["unscheduled_down_hours"] = TimeIn(times, {"5"});
  q["nonscheduled_hours"] = TimeIn(times, {"6"});
  q["uptime_hours"] = TimeIn(times, {"1", "2", "3"});
  q["operations_hours"] = TimeIn(times, {"1", "2", "3", "4", "5"});
  q["total_hours"] = TimeIn(times, {"1", "2", "3", "4", "5", "6"});
  q["udt_supplier_delay_hours"] = TimeIn(times, {"52"});
  q["equipment_dependent_sdt_hours"] = TimeIn(times, {"43", "44", "45"});
  q["equipment_dependent_udt_hours"] = TimeIn(times, {"53", "55"});
  q["supplier_dependent_sdt_hours"] = TimeIn(times, {"42", "43", "44", "45"});
  q["supplier_dependent_udt_hours"] = TimeIn(times, {"52", "53", "55"});
  for (const std::string kind : {"equipment_dependent", "supplier_dependent"}) {
    q[kind + "_operations_hours"] =
        q["uptime_hours"] + q[kind + "_sdt_hours"] + q[kind + "_udt_hours"];
  }
  for (const auto& [code, time] : times) {
    if (code.empty()) continue;
    const bool unspecified = IsDown(code[0]) && (code[1] == '0' || code[1] == '9');
    q[{code[0], unspecified ? '8' : code[1], '0', '0'}] += time;
  }
}

void AddFailures(const std::vector<Row>& rows, Period period, Quantities& q) {
  for (const Episode& episode : Episodes(rows)) {
    if (episode.basic != kUdt) continue;
    const bool starts = period.Holds(episode.period.from);
    const auto add_as = [&](const std::string& kind) {
      q[kind + "_failure_hours"] += Overlap(episode.period, period);
      q[kind + "_failures"] += starts;
      q[kind + "_equipment_failures"] += starts && episode.equipment_related;
    };
    q["failures"] += starts;
    if (episode.during_uptime) add_as("uptime");
    if (episode.during_productive_time) add_as("productive");
  }
}

void AddCycles(const Histories& histories, const std::string& entity, Period period,
               Quantities& q) {
  const std::vector<Row>& rows = histories.at(entity);
  for (size_t i = 1; i < rows.size(); ++i) {
    if (!period.Holds(rows[i].period.from)) continue;
    Names counted = rows[i - 1].process_sets;
    counted.insert(entity);
    for (const std::string& name : counted) {
      const int64_t cycles = histories.at(name)[i].cycles;
      const char before = histories.at(name)[i - 1].stay.basic();
      if (IsUp(before)) q["uptime_cycles"] += cycles;
      if (before == kPrd) q["productive_cycles"] += cycles;
    }
  }
}

void AddModuleTimes(const Histories& histories, const std::vector<Row>& rows, Period period,
                    Quantities& q) {
  Times times;
  for (size_t i = 0; i < rows.size(); ++i) {
    const Micros time = Overlap(rows[i].period, period);
    if (time == 0) continue;
    bool impaired = false;
    for (const std::string& member : rows[i].members) {
      const Stay& stay = histories.at(member)[i].stay;
      times[stay.code] += time;
      impaired = impaired || stay.basic() == kUdt;
    }
    if (impaired) q["impairment_hours"] += time;
  }
  q["module_pm_hours"] = TimeIn(times, {"43"});
  q["module_equipment_repair_hours"] = TimeIn(times, {"53"});
  q["module_nonequipment_repair_hours"] = TimeIn(times, {"57"});
  q["module_down_hours"] = TimeIn(times, {"4", "5"});
}

void AddModuleCounts(const Histories& histories, const std::vector<Row>& rows, Period period,
                     Quantities& q) {
  Names ever_members;
  for (const Row& row : rows) ever_members.insert(row.members.begin(), row.members.end());
  for (const std::string& member : ever_members) {
    for (const Episode& episode : Episodes(histories.at(member))) {
      if (!IsDown(episode.basic) || !period.Holds(episode.period.from)) continue;
      if (!rows[episode.first_row].members.contains(member)) continue;
      q["module_continuous_down_events"] += !IsDown(episode.before);
      q["module_failures"] += episode.basic == kUdt;
      q["module_pm_events"] += episode.substates.contains("43");
      q["module_equipment_repairs"] += episode.equipment_related;
      q["module_nonequipment_repairs"] +=
          !episode.equipment_related && episode.substates.contains("57");
    }
  }
}

}  // namespace

std::vector<Episode> Episodes(const std::vector<Row>& rows) {
  std::vector<Episode> episodes;
  for (size_t i = 0; i < rows.size(); ++i) {
    const Row& row = rows[i];
    const char before = i == 0 ? kUntracked : rows[i - 1].stay.basic();
    if (i == 0 || before != row.stay.basic()) {
      episodes.push_back({.first_row = i,
                          .period = row.period,
                          .basic = row.stay.basic(),
                          .before = before,
                          .during_uptime = IsUp(before) || IsUp(row.attempted),
                          .during_productive_time = before == kPrd || row.attempted == kPrd});
    }
    Episode& episode = episodes.back();
    episode.end_row = i + 1;
    episode.period.to = row.period.to;
    if (!IsDown(episode.basic)) continue;
    episode.substates.insert(row.stay.code.substr(0, 2));
    if (episode.basic == kUdt && (row.culprit_in_repair || row.stay.code[1] == '3')) {
      episode.equipment_related = true;
    }
  }
  return episodes;
}

Quantities ComputeQuantities(const Histories& histories, const std::string& entity, Period period,
                             Micros now) {
  period.to = std::min(period.to, now);
  const std::vector<Row>& rows = histories.at(entity);
  Quantities q;
  AddStateTimes(rows, period, q);
  AddFailures(rows, period, q);
  AddCycles(histories, entity, period, q);
  AddModuleTimes(histories, rows, period, q);
  AddModuleCounts(histories, rows, period, q);
  std::erase_if(q, [](const auto& entry) { return entry.second == 0; });
  return q;
}

}  // namespace fabtrack::model
