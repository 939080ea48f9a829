// The states and substates of SEMI E10, as the four-character ARAMS codes of SEMI E58. In "53aB",
// the 5 is the basic state (unscheduled downtime), the 3 is its substate (equipment-related
// repair), and "aB" means whatever the site or supplier likes. docs/concepts.md lists the codes.

#ifndef FABTRACK_CORE_E10_STATE_H_
#define FABTRACK_CORE_E10_STATE_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace fabtrack::e10 {

// The six basic states are productive (PRD), standby (SBY), engineering (ENG), scheduled downtime
// (SDT), unscheduled downtime (UDT) and nonscheduled (NST). Each is numbered by the first digit of
// its codes. kUntracked is time with no known state, which is neither up nor down.
enum class BasicState : uint8_t { kUntracked, kPrd, kSby, kEng, kSdt, kUdt, kNst };

constexpr bool IsUp(BasicState state) {
  return state == BasicState::kPrd || state == BasicState::kSby || state == BasicState::kEng;
}

constexpr bool IsDown(BasicState state) {
  return state == BasicState::kSdt || state == BasicState::kUdt;
}

// The first two digits of a code. Only those that a rule or formula names are listed, but a value
// may be any other pair too.
enum class Substate : uint8_t {
  kSdtNonsupplierDelay = 41,
  kSdtSupplierDelay = 42,
  kPreventiveMaintenance = 43,
  kSdtConsumableChange = 44,
  kSetup = 45,
  kSdtUnspecified = 48,
  kUdtNonsupplierDelay = 51,
  kUdtSupplierDelay = 52,
  kEquipmentRepair = 53,
  kUdtConsumableChange = 55,
  kNonequipmentRepair = 57,
  kUdtUnspecified = 58,
};

// Second digits that mean the same under SDT and UDT.
inline constexpr uint8_t kNonsupplierDelayDigit = 1;
inline constexpr uint8_t kSupplierDelayDigit = 2;
inline constexpr uint8_t kUnspecifiedDigit = 8;

// A whole code. The default value stands for untracked time.
struct StateCode {
  BasicState basic = BasicState::kUntracked;
  uint8_t digit = 0;                            // The second digit, 0 to 9.
  std::array<char, 2> refinement = {'0', '0'};  // The site's or supplier's own two characters.

  constexpr bool tracked() const { return basic != BasicState::kUntracked; }

  // Returns the first two digits. Downtime has three second digits that mean "unspecified" (0, 8
  // and 9), which all give 8 here.
  constexpr Substate substate() const {
    const bool unspecified = IsDown(basic) && (digit == 0 || digit == 9);
    return static_cast<Substate>((10 * static_cast<int>(basic)) +
                                 (unspecified ? kUnspecifiedDigit : digit));
  }

  bool operator==(const StateCode&) const = default;
};

constexpr StateCode CodeOf(Substate substate) {
  const int digits = static_cast<int>(substate);
  return {static_cast<BasicState>(digits / 10), static_cast<uint8_t>(digits % 10)};
}

// Returns the four characters, such as "5300", or an empty string for untracked time.
std::string ToString(StateCode code);

// Returns a name such as "UDT", or "UNTRACKED".
absl::string_view Abbreviation(BasicState state);

// Returns a name such as "Repair, equipment-related", or an empty string if the second digit names
// no substate.
absl::string_view SubstateName(StateCode code);

// Returns both names, as in "UDT/Repair, equipment-related", or just "PRD" with no substate.
std::string FullName(StateCode code);

// Reads a code ("5300"), a state's name ("UDT"), or the names of a state and a substate
// ("UDT/Repair, equipment-related"). The result is absent for any other text.
//
// Names match whole, ignoring case, spaces and punctuation. "OPT", by which a host says that a
// process set is scheduled, reads as SBY, since any state but NST means that for a process set.
std::optional<StateCode> ParseState(absl::string_view text);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_STATE_H_
