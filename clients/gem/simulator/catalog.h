// The variables, events and alarms that a simulated tool has.

#ifndef FABTRACK_CLIENTS_GEM_SIMULATOR_CATALOG_H_
#define FABTRACK_CLIENTS_GEM_SIMULATOR_CATALOG_H_

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "clients/gem/secs/item.h"

namespace fabtrack::simulator {

struct Variable {
  std::string name;
  std::string units;
  secs::Item value;

  // A data variable has a value only in an event's report. S1F21 lists it, where S1F11 lists status
  // variables, and S1F3 does not know it.
  bool is_data = false;
};

struct Event {
  std::string name;
  std::vector<int64_t> data_variables;
};

struct Alarm {
  std::string text;
  uint8_t category = 2;  // The low bits of ALCD; 2 is equipment safety.
  bool is_set = false;
};

// Each map is keyed by ID.
struct Catalog {
  std::map<int64_t, Variable> variables;
  std::map<int64_t, Event> events;
  std::map<int64_t, Alarm> alarms;

  // The variable whose value is always the tool's time.
  int64_t clock_variable = 0;
};

}  // namespace fabtrack::simulator

#endif  // FABTRACK_CLIENTS_GEM_SIMULATOR_CATALOG_H_
