#include "tests/property/scenario.h"

#include <algorithm>
#include <string>
#include <tuple>

#include "tests/property/model/history.h"

namespace fabtrack::model {
namespace {

constexpr Micros kHour = 3'600'000'000;
constexpr Micros kStart = 1'600'000'000'000'000;  // In September 2020.

// Stored totals are for blocks whose lengths are powers of two, from about six days up.
Micros BlockEdgeBefore(Micros time, Random& random) {
  return time - time % (Micros{1} << (39 + 3 * random.Below(3)));
}

std::vector<Micros> MakeInstants(int64_t count, Micros longest_gap, Random& random) {
  std::set<Micros> instants;
  Micros time = kStart + random.Below(10'000 * kHour);
  while (std::ssize(instants) < count) {
    time += random.Percent(10) ? 1 : random.Between(1, longest_gap);
    if (random.Below(300) == 0) time += random.Below(3'000 * kHour);
    instants.insert(random.Percent(3) ? BlockEdgeBefore(time, random) : time);
  }
  return {instants.begin(), instants.end()};
}

Steps MakeSteps(const Names& modules, int64_t count, Random& random) {
  Steps steps(count);
  for (Names& step : steps) {
    for (int64_t n = random.Between(1, 3); n > 0; --n) step.insert(random.Pick(modules));
  }
  return steps;
}

// "x" is a module in some definitions and a process set in others.
Definition MakeDefinition(const std::string& tool, Random& random) {
  Definition definition{.tool = tool};
  if (random.Percent(15)) return definition;
  for (int64_t n = random.Between(1, 7); n > 0; --n) {
    const std::string module = tool + random.Pick({"/a", "/b", "/c", "/d", "/e", "/x"});
    definition.modules.insert(module);
    if (random.Percent(55)) definition.processing.insert(module);
  }
  definition.key_group = MakeSteps(definition.modules, random.Below(3), random);
  for (int64_t n = random.Below(4); n > 0; --n) {
    const std::string name = tool + random.Pick({"/p", "/q", "/r", "/x"});
    if (definition.modules.contains(name)) continue;
    definition.process_sets[name] = MakeSteps(definition.modules, random.Between(1, 2), random);
  }
  return definition;
}

void AddDefinitions(const std::string& tool, Conflicts conflicts, Random& random,
                    Scenario& scenario) {
  std::vector<Definition> made;
  for (int64_t n = random.Percent(10) ? 0 : random.Between(1, 4); n > 0; --n) {
    // Some changes go back to an earlier build.
    Definition definition =
        !made.empty() && random.Percent(25) ? random.Pick(made) : MakeDefinition(tool, random);
    definition.from = made.empty() && random.Percent(75) ? kAlways : PickTime(scenario, random);
    if (made.size() > 1 && random.Percent(20)) definition.from = made.back().from;
    if (conflicts == Conflicts::kNone &&
        std::ranges::count(made, definition.from, &Definition::from)) {
      continue;
    }
    made.push_back(definition);
  }
  scenario.definitions.insert(scenario.definitions.end(), made.begin(), made.end());
}

char PickBasic(Random& random) { return random.Pick(std::string("11223444555556")); }

std::string MakeCode(char basic, Random& random) {
  const std::vector<std::string> substates = {"012345",          "01234567",        "0123",
                                              "011223334567899", "011223334567789", "0123456"};
  return std::string{basic, random.Pick(substates[basic - kPrd])} +
         (random.Percent(80) ? "00" : random.Pick({"01", "aB", "Ab"}));
}

Notes MakeNotes(Random& random) {
  Notes notes;
  if (random.Percent(30)) notes.reason = random.Pick({"leak", "arc", "\"RF\" 故障"});
  if (random.Percent(8)) notes.pm_class = random.Pick({"weekly", "wet"});
  if (random.Percent(8)) notes.labels["lot"] = random.Pick({"1", "2"});
  return notes;
}

// Makes up the events of one entity.
struct Speaker {
  std::string entity;
  int permille = 0;  // Of the instants, those at which it speaks.
  bool automated = false;
  std::string last_code = "2000";

  std::string NextState(Random& random) {
    if (random.Percent(5)) return "UNTRACKED";
    if (random.Percent(automated ? 15 : 2)) return "0000";
    if (random.Percent(4)) return "OPT";
    if (random.Percent(10)) return last_code;
    last_code = MakeCode(random.Percent(35) ? last_code[0] : PickBasic(random), random);
    return last_code;
  }

  Event NextEvent(Micros time, Random& random) {
    Event event{.entity = entity, .time = time, .notes = MakeNotes(random)};
    if (automated && random.Percent(50)) {
      event.automation =
          static_cast<Automation>(random.Between(0, static_cast<int>(Automation::kPause)));
    }
    if (random.Percent(25)) {
      event.cycles = random.Below(6);
      event.unit = random.Pick({"", "w1", "w2"});
    }
    if (!(event.automation || event.cycles) || random.Percent(25)) {
      event.state = NextState(random);
      if (random.Percent(25)) event.attempted = PickBasic(random);
      event.fallback = random.Percent(12);
    }
    return event;
  }
};

void AddEvents(const std::string& tool, Random& random, Scenario& scenario) {
  std::vector<Speaker> speakers;
  const int quiet = std::max(6, 3'000 / static_cast<int>(scenario.instants.size()));
  for (const char* part : {"", "/a", "/b", "/c", "/d", "/p", "/q", "/x", "/stray"}) {
    speakers.push_back({.entity = tool + part,
                        .permille = random.Pick(std::vector{0, quiet, quiet, 100, 300, 500}),
                        .automated = random.Percent(30)});
  }
  for (const Micros time : scenario.instants) {
    for (Speaker& speaker : speakers) {
      if (random.Below(1'000) >= speaker.permille) continue;
      do {
        scenario.events.push_back(speaker.NextEvent(time, random));
      } while (random.Percent(20));
    }
  }
}

// A quiet module whose episodes span pages before their class is known.
void AddLongEpisodes(const std::string& module, Random& random, Scenario& scenario) {
  std::multiset<Micros> times;
  const std::vector<std::string> codes = {"1000", "5100", "5700", "5300", "4200", "4300", "2000"};
  while (times.size() < codes.size()) times.insert(random.Pick(scenario.instants));
  auto code = codes.begin();
  for (const Micros time : times) {
    scenario.events.push_back({.entity = module, .time = time, .state = *code++});
  }
}

void DropConflicts(Scenario& scenario) {
  std::set<std::tuple<std::string, Micros, std::string>> taken;
  std::vector<Event> kept;
  for (Event event : scenario.events) {
    const auto take = [&](const std::string& slot) {
      return taken.insert({event.entity, event.time, slot}).second;
    };
    // Until all have arrived, any definition may be the one in force.
    const bool refusable = std::ranges::any_of(
        scenario.definitions, [&](const Definition& each) { return IsRefused(event, {each}); });
    if (!event.state.empty() && (refusable || !take(event.fallback ? "fallback" : "state"))) {
      event.state.clear();
    }
    if (event.automation && (refusable || !take("automation"))) event.automation.reset();
    if (event.cycles && !take("cycles of " + event.unit)) event.cycles.reset();
    if (!event.state.empty() || event.automation || event.cycles) kept.push_back(event);
  }
  scenario.events = kept;
}

Amendment MakeAmendment(const Scenario& scenario, Random& random) {
  Amendment amendment{.entity = random.Pick(scenario.events).entity,
                      .period = PickPeriod(scenario, random)};
  if (!scenario.corrections.empty() && random.Percent(25)) {
    amendment.entity = scenario.corrections.back().amendment.entity;
  }
  if (random.Percent(75)) {
    amendment.state = random.Percent(8) ? "UNTRACKED" : MakeCode(PickBasic(random), random);
  }
  if (!scenario.definitions.empty() && random.Percent(35)) {
    const Definition definition = random.Pick(scenario.definitions);
    const bool of_tool = definition.process_sets.empty() || random.Percent(50);
    amendment.entity = of_tool ? definition.tool : random.Pick(definition.process_sets).first;
    if (!amendment.state.empty()) amendment.state = random.Pick({"5300", "5701", "5100", "4300"});
  }
  if (amendment.state.empty() || random.Percent(30)) {
    amendment.reason = random.Pick({"pump", "operator", ""});
  }
  return amendment;
}

}  // namespace

Scenario MakeScenario(int seed, Conflicts conflicts) {
  Random random(seed);
  const bool years = seed % 4 == 0;
  Scenario scenario;
  scenario.instants = years ? MakeInstants(random.Between(1'200, 1'600), 30 * kHour, random)
                            : MakeInstants(random.Between(20, 250), 4 * kHour, random);
  scenario.now = scenario.instants.back() + random.Between(2, 500 * kHour);
  for (int64_t n = random.Between(1, years ? 1 : 3); n > 0; --n) {
    const std::string tool = "tool" + std::to_string(n);
    AddDefinitions(tool, conflicts, random, scenario);
    AddEvents(tool, random, scenario);
    AddLongEpisodes(tool + "/e", random, scenario);
  }
  if (conflicts == Conflicts::kNone) DropConflicts(scenario);
  std::ranges::stable_sort(scenario.events, {}, &Event::time);
  for (int64_t n = random.Below(14); n > 0; --n) {
    scenario.corrections.push_back({MakeAmendment(scenario, random), random.Percent(25)});
  }
  return scenario;
}

Micros PickTime(const Scenario& scenario, Random& random) {
  const Micros instant = random.Pick(scenario.instants);
  if (random.Percent(45)) return instant;
  if (random.Percent(30)) return instant + random.Between(-1, 1);
  if (random.Percent(25)) return BlockEdgeBefore(instant, random);
  return random.Between(scenario.instants.front() - kHour, scenario.now);
}

Period PickPeriod(const Scenario& scenario, Random& random) {
  while (true) {
    const Micros from = PickTime(scenario, random);
    const Micros to =
        random.Percent(25) ? from + random.Below(50 * kHour) : PickTime(scenario, random);
    if (from < to && to <= scenario.now) return {from, to};
  }
}

}  // namespace fabtrack::model
