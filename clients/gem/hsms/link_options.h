// How an HSMS link reaches its peer, and how long it waits for it.

#ifndef FABTRACK_CLIENTS_GEM_HSMS_LINK_OPTIONS_H_
#define FABTRACK_CLIENTS_GEM_HSMS_LINK_OPTIONS_H_

#include <cstddef>
#include <cstdint>

#include "clients/gem/hsms/frame.h"
#include "core/base/time.h"
#include "proto/support/address.h"

namespace fabtrack::hsms {

// Ends the message of a request that was answered with function 0.
inline constexpr char kOffLineHint[] = ", so the tool is probably off-line";

// The names are the standard's.
struct Timeouts {
  Micros t3 = 45 * kSecond;  // For the reply to a data message. It ends only that transaction.
  Micros t5 = 10 * kSecond;  // The pause between attempts to connect, and the longest attempt.
  Micros t6 = 5 * kSecond;   // For the reply to Select or Linktest.
  Micros t7 = 10 * kSecond;  // From connecting to being selected.
  Micros t8 = 5 * kSecond;   // Between the bytes of one frame.

  // A link is probed with Linktest once nothing has arrived for this long, but not while a request
  // waits for its reply, since an old tool answers nothing while it works. 0 never probes.
  Micros linktest = 30 * kSecond;
};

enum class Role {
  kActive,   // It connects and selects.
  kPassive,  // It listens.
};

struct LinkOptions {
  Role role = Role::kActive;
  Address address;  // The peer's if the link is active, and otherwise its own.
  uint16_t device_id = 0;
  Timeouts timeouts;
  size_t max_frame_bytes = kMaxFrameBytes;
};

}  // namespace fabtrack::hsms

#endif  // FABTRACK_CLIENTS_GEM_HSMS_LINK_OPTIONS_H_
