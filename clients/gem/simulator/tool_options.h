// How a simulated tool behaves. By default it follows GEM; the quirks are faults of real tools.

#ifndef FABTRACK_CLIENTS_GEM_SIMULATOR_TOOL_OPTIONS_H_
#define FABTRACK_CLIENTS_GEM_SIMULATOR_TOOL_OPTIONS_H_

#include <cstddef>
#include <map>
#include <string>

#include "absl/time/time.h"
#include "clients/gem/hsms/link_options.h"
#include "clients/gem/secs/item.h"
#include "core/base/time.h"

namespace fabtrack::simulator {

enum class Refusal {
  kUnknownFunction,  // S9F5.
  kAbort,            // Function 0.
  kSilence,
};

enum class ControlState {
  kOnline,
  kHostOffline,       // It aborts requests until the host sends S1F17.
  kEquipmentOffline,  // It refuses S1F17 too.
};

// The values of GEM's TimeFormat.
enum class TimeFormat {
  kSeconds,       // YYMMDDhhmmss
  kCentiseconds,  // YYYYMMDDhhmmsscc
  kIso,           // YYYY-MM-DDThh:mm:ss.ssssss+hh:mm
};

struct Quirks {
  ControlState control_state = ControlState::kOnline;

  // How it treats the requests that it does not support, by names such as "S1F11".
  std::map<std::string, Refusal> refusals;

  // The type of the IDs that it sends: a type of integer, or A. An alarm's ID is never text.
  secs::Format id_format = secs::Format::kU4;
  // In S1F3, S2F33, S2F35 and S2F37, an ID of another type is then unknown.
  bool demands_id_format = false;

  bool sends_s1f13 = false;              // As soon as it is selected.
  bool ignores_wrong_device_id = false;  // It is silent, where GEM sends S9F1.
  bool alarms_want_reply = true;         // Whether S5F1 has W.
  bool aborts_s5f3_for_all = false;      // Alarms must then be enabled one by one.
  bool demands_list_in_s5f5 = false;     // An array gets S9F7.

  TimeFormat time_format = TimeFormat::kCentiseconds;
  absl::TimeZone time_zone = absl::UTCTimeZone();
  Micros clock_error = 0;  // How far its clock is ahead.
};

struct ToolOptions {
  // To make the tool set bit 15 of its device ID, set it here.
  hsms::LinkOptions link = {.role = hsms::Role::kPassive, .address = {.host = "127.0.0.1"}};
  Quirks quirks;

  // How many messages may wait, in the spool or for their turn. The newest are lost beyond that.
  size_t max_waiting = 10'000;
  // How many spooled messages one S6F23 releases, or 0 for all. GEM calls it MaxSpoolTransmit.
  size_t max_spool_transmit = 0;
};

}  // namespace fabtrack::simulator

#endif  // FABTRACK_CLIENTS_GEM_SIMULATOR_TOOL_OPTIONS_H_
