// What `discover` has learned of a tool, and the configuration that it writes from that.

#ifndef FABTRACK_CLIENTS_GEM_HOST_INVENTORY_H_
#define FABTRACK_CLIENTS_GEM_HOST_INVENTORY_H_

#include <string>

#include "clients/gem/host/discover.h"
#include "clients/gem/host/exchanges.h"
#include "clients/gem/secs/item.h"

namespace fabtrack::gem {

// Each list is the tool's reply, or why there is none.
struct Inventory {
  secs::Item identity;     // Its model and software revision.
  Reply status_variables;  // S1F12
  Reply data_variables;    // S1F22
  Reply events;            // S1F24
  Reply alarms;            // S5F6
};

// The result can be run as it is, and has no rules yet. The lists follow it as comments.
std::string WriteStartingConfig(const Inventory& inventory, const DiscoverOptions& options);

}  // namespace fabtrack::gem

#endif  // FABTRACK_CLIENTS_GEM_HOST_INVENTORY_H_
