#include "tests/property/model/history.h"

#include <algorithm>
#include <utility>

#include "tests/property/model/mapping.h"
#include "tests/property/model/own_state.h"

namespace fabtrack::model {
namespace {

// An undeclared tool behaves as one with no modules.
Definition InForce(const std::vector<Definition>& all, const std::string& tool, Micros time) {
  Definition found{.tool = tool};
  for (const Definition& each : all) {
    if (each.tool == tool && found.from <= each.from && each.from <= time) found = each;
  }
  return found;
}

void Amend(const Amendment& amendment, Stay& stay) {
  if (amendment.state == "UNTRACKED") {
    stay = {};
  } else if (!amendment.state.empty()) {
    if (amendment.state[0] != stay.basic()) stay.notes = {};
    stay.code = amendment.state;
  }
  if (amendment.reason && stay.basic() != kUntracked) stay.notes.reason = *amendment.reason;
}

Stay Amended(Stay stay, const std::string& entity, bool derived, Micros time, const Facts& facts) {
  for (const auto& [id, amendment] : facts.amendments) {
    if (amendment.entity != entity || !amendment.period.Holds(time)) continue;
    const bool disposition =
        IsDown(stay.basic()) && (amendment.state.empty() || amendment.state[0] == stay.basic());
    if (!derived || disposition) Amend(amendment, stay);
  }
  return stay;
}

struct Entity {
  std::map<Micros, Said> said;
  OwnState own;
  bool was_process_set = false;  // And has had no state of its own since.
  std::vector<Row> rows;
};

struct Tool {
  std::set<Micros> instants = {kAlways};
  std::map<std::string, Entity> entities;
};

std::map<std::string, Tool> GatherTools(const Facts& facts) {
  std::map<std::string, Tool> tools;
  for (const Definition& received : facts.definitions) {
    const Definition definition = InForce(facts.definitions, received.tool, received.from);
    Tool& tool = tools[definition.tool];
    tool.instants.insert(definition.from);
    tool.entities[definition.tool];
    for (const std::string& module : definition.modules) tool.entities[module];
    for (const auto& [name, steps] : definition.process_sets) tool.entities[name];
  }
  for (auto& [name, said] : Settle(facts.batches)) {
    Tool& tool = tools[ToolOf(name)];
    for (const auto& [time, each] : said) tool.instants.insert(time);
    tool.entities[name].said = std::move(said);
  }
  for (const auto& [id, amendment] : facts.amendments) {
    Tool& tool = tools[ToolOf(amendment.entity)];
    tool.instants.insert({amendment.period.from, amendment.period.to});
    tool.entities[amendment.entity];
  }
  return tools;
}

// The row of an entity as if it were tracked directly. A process set's has what it was told.
Row OwnRow(const std::string& name, Entity& entity, const Definition& definition, Period period,
           const Facts& facts) {
  const Said said = entity.said.contains(period.from) ? entity.said.at(period.from) : Said();
  entity.own.Hear(said);
  Row row{.period = period, .members = {name}, .cycles = said.cycles};
  if (definition.process_sets.contains(name)) {
    entity.was_process_set = true;
    row.stay = entity.own.told();
    return row;
  }
  if (said.host || said.automation || definition.modules.contains(name)) {
    entity.was_process_set = false;
  }
  const Stay own = entity.was_process_set ? Stay() : entity.own.stay();
  row.stay = Amended(own, name, /*derived=*/false, period.from, facts);
  if (said.host && said.host->state[0] == kUdt) row.attempted = said.host->attempted;
  return row;
}

// The modules' states if each whose failure starts with the last row had reached what it attempted.
Stays AsAttempted(Stays stays, const Definition& definition, const Tool& tool) {
  for (const std::string& module : definition.modules) {
    const std::vector<Row>& rows = tool.entities.at(module).rows;
    const bool was_failed = rows.size() > 1 && rows[rows.size() - 2].stay.basic() == kUdt;
    const Row& row = rows.back();
    if (row.stay.basic() != kUdt || was_failed || row.attempted == kUntracked) continue;
    stays[module] = {.code = {row.attempted, '0', '0', '0'}};
  }
  return stays;
}

void AddRows(const std::string& tool_name, Tool& tool, Period period, const Facts& facts) {
  const Definition definition = InForce(facts.definitions, tool_name, period.from);
  Stays stays;
  for (auto& [name, entity] : tool.entities) {
    entity.rows.push_back(OwnRow(name, entity, definition, period, facts));
    stays[name] = entity.rows.back().stay;
  }
  if (definition.modules.empty()) return;
  const auto attempted = MapCluster(definition, AsAttempted(stays, definition, tool));
  for (const auto& [name, derived] : MapCluster(definition, stays)) {
    Row& row = tool.entities.at(name).rows.back();
    row.stay = Amended(derived.stay, name, /*derived=*/true, period.from, facts);
    row.members = derived.members;
    row.attempted = attempted.at(name).stay.basic();
    row.culprit_in_repair = std::ranges::any_of(row.stay.cause, [&](const std::string& module) {
      return stays.at(module).code.starts_with("53");
    });
    if (name != tool_name) tool.entities.at(tool_name).rows.back().process_sets.insert(name);
  }
}

}  // namespace

Histories ComputeHistories(const Facts& facts) {
  Histories histories;
  for (auto& [tool_name, tool] : GatherTools(facts)) {
    for (const Micros time : tool.instants) {
      const auto next = tool.instants.upper_bound(time);
      AddRows(tool_name, tool, {time, next == tool.instants.end() ? kNever : *next}, facts);
    }
    for (auto& [name, entity] : tool.entities) histories[name] = std::move(entity.rows);
  }
  return histories;
}

bool IsRefused(const Event& event, const std::vector<Definition>& definitions) {
  const Definition definition = InForce(definitions, ToolOf(event.entity), event.time);
  const bool cluster = event.entity == definition.tool && !definition.modules.empty();
  if (event.automation) return cluster || definition.process_sets.contains(event.entity);
  return cluster && !event.state.empty();
}

std::vector<Interval> Intervals(const std::vector<Row>& rows, Period period, Micros now) {
  std::vector<Interval> intervals;
  for (const Row& row : rows) {
    const Period part = {std::max(row.period.from, period.from),
                         std::min({row.period.to, period.to, now})};
    if (part.from >= part.to || row.stay.basic() == kUntracked) continue;
    if (intervals.empty() || intervals.back().period.to != part.from ||
        intervals.back().stay != row.stay) {
      intervals.push_back({part, row.stay});
    }
    intervals.back().period.to = part.to == now ? kNever : part.to;
  }
  return intervals;
}

}  // namespace fabtrack::model
