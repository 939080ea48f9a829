// What a daemon has been told, as plain values. The model computes everything else from these. It
// shares no code with the engine, so that one slip cannot hide in both.

#ifndef FABTRACK_TESTS_PROPERTY_MODEL_FACTS_H_
#define FABTRACK_TESTS_PROPERTY_MODEL_FACTS_H_

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace fabtrack::model {

using Micros = int64_t;
inline constexpr Micros kAlways = std::numeric_limits<Micros>::min();
inline constexpr Micros kNever = std::numeric_limits<Micros>::max();

struct Period {
  Micros from = 0;
  Micros to = 0;

  bool Holds(Micros time) const { return from <= time && time < to; }
};

// The basic states are the first characters of codes.
inline constexpr char kUntracked = '0';
inline constexpr char kPrd = '1';
inline constexpr char kSby = '2';
inline constexpr char kEng = '3';
inline constexpr char kSdt = '4';
inline constexpr char kUdt = '5';
inline constexpr char kNst = '6';

inline bool IsUp(char basic) { return basic == kPrd || basic == kSby || basic == kEng; }
inline bool IsDown(char basic) { return basic == kSdt || basic == kUdt; }

// Every name is a full one in lower case, such as "t0/a".
using Names = std::set<std::string>;
using Steps = std::vector<Names>;

inline std::string ToolOf(const std::string& entity) { return entity.substr(0, entity.find('/')); }

struct Definition {
  std::string tool;
  Micros from = kAlways;
  Names modules;
  Names processing;  // Some of `modules`.
  Steps key_group;
  std::map<std::string, Steps> process_sets;
};

struct Notes {
  std::string reason;
  std::string pm_class;
  std::map<std::string, std::string> labels;

  bool operator==(const Notes&) const = default;
};

enum class Automation {
  kIdle,
  kBlocked,
  kBusyWithNoTask,
  kBusyProcessing,
  kBusySupporting,
  kBusyMaintaining,
  kSetup,
  kSetupLoading,
  kExecuting,
  kPause,
};

struct Event {
  std::string entity;
  Micros time = 0;
  std::string state;  // A code, "OPT", "UNTRACKED" or "0000"; empty for none.
  char attempted = kUntracked;
  bool fallback = false;
  std::optional<Automation> automation;
  std::optional<int64_t> cycles;
  std::string unit;
  Notes notes;
};

struct Batch {
  std::string source;
  int64_t sequence = 0;  // 0 for none.
  std::vector<Event> events;
};

struct Amendment {
  std::string entity;
  Period period;
  std::string state;  // A code or "UNTRACKED"; empty keeps the state.
  std::optional<std::string> reason;
};

// All in order of receipt, without what was refused or acked as a duplicate.
struct Facts {
  std::vector<Definition> definitions;
  std::vector<Batch> batches;
  std::map<int64_t, Amendment> amendments;  // Those that stand, by id.
};

// What a history shows of an entity at one time.
struct Stay {
  std::string code;  // Empty while untracked.
  Notes notes;
  Names cause;

  char basic() const { return code.empty() ? kUntracked : code[0]; }
  bool operator==(const Stay&) const = default;
};

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_MODEL_FACTS_H_
