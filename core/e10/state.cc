#include "core/e10/state.h"

#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"

namespace fabtrack::e10 {
namespace {

// Spellings are separated by "|", and the first is the one shown.
struct Vocabulary {
  const char* state;
  std::array<const char*, 9> substates;  // By second digit, from 1.
};

constexpr const char* kNonsupplierDelay =
    "Maintenance delay, nonsupplier|Delay nonsupplier|Nonsupplier delay|User maintenance delay";
constexpr const char* kSupplierDelay =
    "Maintenance delay, supplier|Delay supplier|Supplier delay|Supplier maintenance delay";
constexpr const char* kConsumables =
    "Change of consumable material|Consumable change|Change of consumables";
constexpr const char* kFacilities = "Facilities-related|Facilities";

constexpr std::array<Vocabulary, 7> kVocabulary = {{
    {"UNTRACKED", {}},
    {"PRD|Productive",
     {"Regular production", "Work for a third party|Third-party work|Work for third party",
      "Rework", "Engineering runs|Engineering runs done in conjunction with production units",
      "Manufacturing support|Manufacturing support operations"}},
    {"SBY|Standby",
     {"No operator|No operator available", "No units|No units available|No product",
      "No support tool",
      "Associated module down|Associated cluster tool equipment module down|"
      "Associated cluster module down",
      "No test results|No production test results available for review",
      "No host input|No input from external automation systems",
      "Waiting|Waiting times or inactive times|"
      "Waiting times or inactive times, including waiting for load and waiting for unload"}},
    {"ENG|EGT|Engineering",
     {"Process engineering|Process", "Equipment engineering|Equipment",
      "Software engineering|Software"}},
    {"SDT|Scheduled down|Scheduled downtime",
     {kNonsupplierDelay, kSupplierDelay, "Preventive maintenance|Preventative maintenance|PM",
      kConsumables, "Setup", "Production test", kFacilities, "Unspecified"}},
    {"UDT|USD|Unscheduled down|Unscheduled downtime",
     {kNonsupplierDelay, kSupplierDelay, "Repair, equipment-related|Equipment-related repair",
      "Out-of-specification input|Out-of-spec input", kConsumables, kFacilities,
      "Repair, nonequipment-related|Nonequipment-related repair", "Unspecified"}},
    {"NST|Nonscheduled|Nonscheduled downtime",
     {"Unworked|Unworked time periods|Unworked shifts", "Installation|Equipment installation",
      "Modification|Equipment modification", "Off-line training",
      "Shutdown or start-up|Shutdown/startup", "IPS not scheduled|IPS"}},
}};

absl::string_view FirstSpelling(absl::string_view spellings) {
  return spellings.substr(0, spellings.find('|'));
}

// Bytes beyond ASCII stay, so that a word in another script never vanishes from a name.
std::string Normalise(absl::string_view text) {
  std::string letters;
  for (const char c : text) {
    if (absl::ascii_isalnum(c) || !absl::ascii_isascii(c)) letters += absl::ascii_tolower(c);
  }
  return letters;
}

absl::flat_hash_map<std::string, StateCode> AllSpellings() {
  absl::flat_hash_map<std::string, StateCode> codes = {{"opt", {BasicState::kSby}}};
  for (size_t first = 0; first < kVocabulary.size(); ++first) {
    const auto basic = static_cast<BasicState>(first);
    const Vocabulary& words = kVocabulary[first];
    for (const absl::string_view spelling : absl::StrSplit(words.state, '|')) {
      const std::string name = Normalise(spelling);
      codes[name] = {basic};
      if (basic == BasicState::kUntracked) continue;
      for (const char* suffix : {"time", "state"}) codes[name + suffix] = {basic};
      for (uint8_t digit = 1; words.substates[digit - 1] != nullptr; ++digit) {
        for (const absl::string_view substate : absl::StrSplit(words.substates[digit - 1], '|')) {
          codes[name + Normalise(substate)] = {basic, digit};
        }
      }
    }
  }
  return codes;
}

bool IsCode(absl::string_view text) {
  return text.size() == 4 && text[0] >= '1' && text[0] <= '6' && absl::ascii_isdigit(text[1]) &&
         absl::ascii_isalnum(text[2]) && absl::ascii_isalnum(text[3]);
}

// The standard's own texts end in remarks such as "(e.g., breaks, lunches, meetings)".
absl::string_view WithoutRemark(absl::string_view text) {
  for (const char* opening : {"(e.g.", "(including", "(IPS "}) {
    if (absl::EndsWith(text, ")")) text = text.substr(0, text.find(opening));
  }
  return text;
}

}  // namespace

std::string ToString(StateCode code) {
  if (!code.tracked()) return "";
  return {static_cast<char>('0' + static_cast<int>(code.basic)),
          static_cast<char>('0' + code.digit), code.refinement[0], code.refinement[1]};
}

absl::string_view Abbreviation(BasicState state) {
  return FirstSpelling(kVocabulary[static_cast<size_t>(state)].state);
}

absl::string_view SubstateName(StateCode code) {
  const uint8_t digit = CodeOf(code.substate()).digit;
  if (digit == 0) return "";
  const char* spellings = kVocabulary[static_cast<size_t>(code.basic)].substates[digit - 1];
  return spellings == nullptr ? "" : FirstSpelling(spellings);
}

std::string FullName(StateCode code) {
  const absl::string_view substate = SubstateName(code);
  return absl::StrCat(Abbreviation(code.basic), substate.empty() ? "" : "/", substate);
}

std::optional<StateCode> ParseState(absl::string_view text) {
  text = absl::StripAsciiWhitespace(text);
  if (IsCode(text)) {
    return StateCode{static_cast<BasicState>(text[0] - '0'),
                     static_cast<uint8_t>(text[1] - '0'),
                     {text[2], text[3]}};
  }
  static const auto& spellings = *new auto(AllSpellings());
  const auto found = spellings.find(Normalise(WithoutRemark(text)));
  if (found == spellings.end()) return std::nullopt;
  return found->second;
}

}  // namespace fabtrack::e10
