// The states and substates of SEMI E10, as the four-character ARAMS codes of SEMI E58.

#ifndef FABTRACK_CORE_E10_STATE_H_
#define FABTRACK_CORE_E10_STATE_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace fabtrack::e10 {

// Numbered by the first digit of the code.
enum class BasicState : uint8_t { kUntracked, kPrd, kSby, kEng, kSdt, kUdt, kNst };

constexpr bool IsUp(BasicState state) {
  return state == BasicState::kPrd || state == BasicState::kSby || state == BasicState::kEng;
}

constexpr bool IsDown(BasicState state) {
  return state == BasicState::kSdt || state == BasicState::kUdt;
}

// The first two digits of a code. Only those that a rule or formula names are listed.
enum class Substate : uint8_t {
  kSdtNonsupplierDelay = 41,
  kSdtSupplierDelay = 42,
  kPreventiveMaintenance = 43,
  kSdtConsumableChange = 44,
  kSetup = 45,
  kUdtNonsupplierDelay = 51,
  kUdtSupplierDelay = 52,
  kEquipmentRepair = 53,
  kUdtConsumableChange = 55,
  kNonequipmentRepair = 57,
};

// Second digits that mean the same under SDT and UDT.
inline constexpr uint8_t kNonsupplierDelayDigit = 1;
inline constexpr uint8_t kSupplierDelayDigit = 2;
inline constexpr uint8_t kUnspecifiedDigit = 8;

// The default value stands for untracked time.
struct StateCode {
  BasicState basic = BasicState::kUntracked;
  uint8_t digit = 0;                            // The second digit, 0 to 9.
  std::array<char, 2> refinement = {'0', '0'};  // The site's or supplier's own two characters.

  constexpr bool tracked() const { return basic != BasicState::kUntracked; }

  // Downtime has three codes for "unspecified" (0, 8 and 9), which all give 8 here.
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

// "5300", or empty for untracked.
std::string ToString(StateCode code);

// "UDT", or "UNTRACKED".
absl::string_view Abbreviation(BasicState state);

// "Repair, equipment-related", or empty where the second digit names no substate.
absl::string_view SubstateName(StateCode code);

// "UDT/Repair, equipment-related", or just "PRD".
std::string FullName(StateCode code);

// Reads a code, a state's name, or a name and a substate's ("UDT/Repair, equipment-related").
// Names match whole, ignoring case, spaces and punctuation. "OPT" reads as SBY, which is all that a
// process set needs to know that it is scheduled.
std::optional<StateCode> ParseState(absl::string_view text);

}  // namespace fabtrack::e10

#endif  // FABTRACK_CORE_E10_STATE_H_
