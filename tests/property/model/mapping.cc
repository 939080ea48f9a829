#include "tests/property/model/mapping.h"

#include <algorithm>
#include <vector>

namespace fabtrack::model {
namespace {

using Basics = std::set<char>;

Basics BasicsOf(const Names& modules, const Stays& stays) {
  Basics basics;
  for (const std::string& module : modules) basics.insert(stays.at(module).basic());
  return basics;
}

bool AllIn(const Basics& basics, const Basics& allowed) {
  return std::ranges::includes(allowed, basics);
}

// A process set or cluster tool before its substate is chosen.
struct Mapped {
  char basic = kUntracked;
  Names modules;
  Names culprits;
};

Mapped MapProcessSet(const Definition& definition, Steps steps, char told, const Stays& stays) {
  steps.insert(steps.end(), definition.key_group.begin(), definition.key_group.end());
  Mapped set;
  for (const Names& step : steps) {
    set.modules.insert(step.begin(), step.end());
    if (AllIn(BasicsOf(step, stays), {kSdt, kUdt})) set.culprits.insert(step.begin(), step.end());
  }
  const auto blocked_by = [&](const Basics& basics) {
    return std::ranges::any_of(
        steps, [&](const Names& step) { return AllIn(BasicsOf(step, stays), basics); });
  };
  const bool processing = std::ranges::any_of(set.modules, [&](const std::string& module) {
    return definition.processing.contains(module) && stays.at(module).basic() == kPrd;
  });
  set.basic = [&] {
    if (told == kNst || (told == kUntracked && blocked_by({kNst}))) return kNst;
    if (processing) return kPrd;
    if (blocked_by({kUdt})) return kUdt;
    if (blocked_by({kSdt})) return kSdt;
    if (blocked_by({kSdt, kUdt})) return kUdt;
    return BasicsOf(set.modules, stays).contains(kEng) ? kEng : kSby;
  }();
  return set;
}

Mapped MapTool(const std::vector<Mapped>& sets) {
  Mapped tool;
  Basics scheduled;
  for (const Mapped& set : sets) {
    if (set.basic == kNst) continue;
    scheduled.insert(set.basic);
    tool.modules.insert(set.modules.begin(), set.modules.end());
    tool.culprits.insert(set.culprits.begin(), set.culprits.end());
  }
  tool.basic = [&] {
    if (scheduled.empty()) return kNst;
    if (scheduled.contains(kPrd)) return kPrd;
    if (AllIn(scheduled, {kSdt})) return kSdt;
    if (AllIn(scheduled, {kSdt, kUdt})) return kUdt;
    return scheduled.contains(kEng) ? kEng : kSby;
  }();
  return tool;
}

// The second digits of those of `modules` that are in a down state, with '8' for unspecified.
std::set<char> Substates(const Names& modules, char down_state, const Stays& stays) {
  std::set<char> digits;
  for (const std::string& module : modules) {
    const Stay& stay = stays.at(module);
    if (stay.basic() != down_state) continue;
    digits.insert(stay.code[1] == '0' || stay.code[1] == '9' ? '8' : stay.code[1]);
  }
  return digits;
}

char DownSubstate(const Mapped& mapped, const Stays& stays) {
  const std::set<char> of_modules = Substates(mapped.modules, mapped.basic, stays);
  if (AllIn(of_modules, {'2'})) return '2';
  if (AllIn(of_modules, {'1', '2'})) return '1';
  std::set<char> of_culprits = Substates(mapped.culprits, mapped.basic, stays);
  of_culprits.erase('1');
  of_culprits.erase('2');
  return of_culprits.size() == 1 ? *of_culprits.begin() : '8';
}

Stay StayOf(const Mapped& mapped, const Stays& stays) {
  if (!IsDown(mapped.basic)) return {.code = {mapped.basic, '0', '0', '0'}};
  return {.code = {mapped.basic, DownSubstate(mapped, stays), '0', '0'}, .cause = mapped.culprits};
}

}  // namespace

std::map<std::string, Derived> MapCluster(const Definition& definition, const Stays& stays) {
  std::map<std::string, Derived> derived;
  std::vector<Mapped> sets;
  for (const auto& [name, steps] : definition.process_sets) {
    sets.push_back(MapProcessSet(definition, steps, stays.at(name).basic(), stays));
    derived[name] = {StayOf(sets.back(), stays), sets.back().modules};
  }
  if (sets.empty()) {
    Steps series;
    for (const std::string& module : definition.modules) series.push_back({module});
    sets.push_back(MapProcessSet(definition, series, kUntracked, stays));
  }
  derived[definition.tool] = {StayOf(MapTool(sets), stays), definition.modules};
  if (AllIn(BasicsOf(definition.modules, stays), {kUntracked})) {
    for (auto& [name, each] : derived) each.stay = {};
  }
  return derived;
}

}  // namespace fabtrack::model
