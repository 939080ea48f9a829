// Random plants with random things happening to them.

#ifndef FABTRACK_TESTS_PROPERTY_SCENARIO_H_
#define FABTRACK_TESTS_PROPERTY_SCENARIO_H_

#include <vector>

#include "tests/property/model/facts.h"
#include "tests/property/random.h"

namespace fabtrack::model {

struct Correction {
  Amendment amendment;
  bool revoked = false;
};

struct Scenario {
  std::vector<Micros> instants;  // Rising. Every event is at one of them.
  Micros now = 0;                // After all that happens.
  std::vector<Definition> definitions;
  std::vector<Event> events;  // By time.
  std::vector<Correction> corrections;
};

// Whether a scenario has what makes the order of arrival matter: rival values for one entity and
// instant, definitions with one start, and events that a plant refuses.
enum class Conflicts { kNone, kSome };

// Every fourth seed gives years of history, which fill many pages and blocks of every size.
Scenario MakeScenario(int seed, Conflicts conflicts);

// A time up to `scenario.now`: on an instant, just beside one, on a block's edge, or anywhere.
Micros PickTime(const Scenario& scenario, Random& random);

// A period that is not empty, with edges as by PickTime.
Period PickPeriod(const Scenario& scenario, Random& random);

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_SCENARIO_H_
