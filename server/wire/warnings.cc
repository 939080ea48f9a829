#include "server/wire/warnings.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/counted.h"

namespace fabtrack::server {
namespace {

constexpr size_t kMostEntitiesInAWarning = 10;
constexpr Micros kLeastTimeToWarnOf = kSecond;

struct WarningWords {
  v1::Warning::Kind kind;
  const char* unit;    // Of the size of the effect; null if it has none.
  const char* advice;  // What it does to the figures, and the remedy.
};

constexpr auto kWarningWords = std::to_array<WarningWords>({
    {v1::Warning::KIND_SILENT_TOOL, "h",
     "such hours count in reports, but in no qualification test; have the host send heartbeats, "
     "say what an import `covers`, or retire the tool"},
    {v1::Warning::KIND_EVENTS_AFTER_RETIREMENT, nullptr,
     "events after a retirement are kept but do not count; if the retirement is wrong, revoke it"},
    {v1::Warning::KIND_MUCH_UNTRACKED, "h",
     "such time is left out of total time and of every ratio; send or amend the missing states, or "
     "take a period that is tracked"},
    {v1::Warning::KIND_FAILURE_AFTER_UNTRACKED, "such failures",
     "such failures are left out of every MTBF, MCBF and MFD; send or amend the state before each"},
    {v1::Warning::KIND_NO_SUBSTATE, "h",
     "such downtime is missing from MTTR, E-MTBF and the dependent uptimes; send, map or amend it "
     "as a code such as 5300 (repair) or 4300 (PM)"},
    {v1::Warning::KIND_SPLIT_FAILURES, "failures too many",
     "to join the pieces, amend each gap to the state around it"},
    {v1::Warning::KIND_SHARED_CAUSES, "failures more than causes",
     "one module failure counts again each time that it stops the work, as when one chamber works "
     "on while another is down; judge reliability by the modules' own reports"},
    {v1::Warning::KIND_NO_CYCLES, nullptr,
     "a mean in cycles then says nothing; have the host send cycles, or ask in hours"},
    {v1::Warning::KIND_PARTIAL_MEMBERSHIP, "h outside it",
     "a tool counts only for its time in the set; to change that time, apply its definition with "
     "another `effective_from`"},
});

// Two decimals at most, but a small amount keeps two digits, so that it does not read as zero.
std::string ShortNumber(double amount) {
  if (amount < 0.1) return absl::StrFormat("%.2g", amount);
  // A page may have thousands of these, and formatting a double is slow.
  const int64_t hundredths = std::llround(100 * amount);
  if (hundredths % 100 == 0) return absl::StrCat(hundredths / 100);
  const int64_t fraction = hundredths % 100;
  return absl::StrCat(hundredths / 100, fraction < 10 ? ".0" : ".",
                      fraction % 10 == 0 ? fraction / 10 : fraction);
}

std::string InHours(Micros time) { return ShortNumber(ToHours(time)) + " h"; }

// Says why the hours after the last word are only assumed.
std::string DescribeSilence(const ToolSums& sums) {
  const std::string last_word = FormatTime(sums.last_word);
  if (sums.silent_only_later) return "its tool has been silent ever since " + last_word;
  const std::string days = ShortNumber(ToHours(sums.periods.back().to - sums.last_word) / 24);
  return absl::StrCat("nothing was heard from its tool in the ", days,
                      days == "1" ? " day" : " days", " after ", last_word);
}

// Mapped downtime also lacks a substate when its culprits disagree, which no host can mend. So only
// the directly tracked members of an entity are looked at.
std::vector<e10::PartId> DirectMembers(const ToolSums& sums, e10::PartId part) {
  e10::PartSet members;
  for (const Period period : sums.periods) {
    for (const e10::Layout* layout : sums.tool->LayoutsDuring(period)) {
      for (const e10::PartId member : layout->MembersOf(part)) e10::Insert(members, member);
    }
  }
  std::vector<e10::PartId> by_name(members.begin(), members.end());
  absl::c_sort(by_name, [&](e10::PartId a, e10::PartId b) {
    return e10::NameLess(sums.tool->names[a], sums.tool->names[b]);
  });
  return by_name;
}

}  // namespace

Micros ToolSums::LengthBefore(Micros end) const {
  Micros length = 0;
  for (const Period period : periods) {
    length += std::max<Micros>(0, std::min(period.to, end) - period.from);
  }
  return length;
}

void WarningList::Add(const ToolSums& sums, e10::PartId part) {
  AddSilence(sums, part);
  AddEventsAfterRetirement(sums, part);
  AddTimes(sums, part);
  AddMissingSubstates(sums, part);
  AddFailures(sums, part);
}

void WarningList::AddForCycles(const ToolSums& sums, e10::PartId part) {
  if (sums.totals[part][e10::Total::kUptimeCycles] > 0) return;
  Note(v1::Warning::KIND_NO_CYCLES, 0, [&] {
    return absl::StrCat(sums.tool->names[part], " has no cycles tracked in its ",
                        InHours(sums.totals[part].TrackedTime()));
  });
}

void WarningList::AddSilence(const ToolSums& sums, e10::PartId part) {
  if (sums.assumed.empty() || sums.assumed[part] < kLeastTimeToWarnOf) return;
  Note(v1::Warning::KIND_SILENT_TOOL, ToHours(sums.assumed[part]), [&] {
    return absl::StrCat(sums.tool->names[part], " has ", InHours(sums.assumed[part]),
                        " that are only assumed, as ", DescribeSilence(sums));
  });
}

// The modules of a retired process set may go on working for others, so each module is judged by
// its own retirement. One that was retired together with the entity is reported as the entity.
void WarningList::AddEventsAfterRetirement(const ToolSums& sums, e10::PartId part) {
  if (sums.last_heard.empty()) return;
  const e10::Tool& tool = *sums.tool;
  const auto note = [&](e10::PartId retired, Micros heard) {
    const Micros retirement = tool.RetiredAt(retired);
    if (std::min(heard, period_.to) <= retirement) return;
    Note(v1::Warning::KIND_EVENTS_AFTER_RETIREMENT, 0, [&] {
      return absl::StrCat(tool.names[retired], " is retired from ", FormatTime(retirement),
                          ", but was heard from until ", FormatTime(heard));
    });
  };
  Micros heard = sums.last_heard[part];
  for (const e10::PartId member : DirectMembers(sums, part)) {
    if (tool.RetiredAt(member) == tool.RetiredAt(part)) {
      heard = std::max(heard, sums.last_heard[member]);
    } else {
      note(member, sums.last_heard[member]);
    }
  }
  note(part, heard);
}

// Time after an entity's retirement is untracked on purpose, and draws no warning.
void WarningList::AddTimes(const ToolSums& sums, e10::PartId part) {
  const std::string& name = sums.tool->names[part];
  const Micros end = std::min(period_.to, sums.tool->RetiredAt(part));
  const Micros counted = sums.LengthBefore(end);
  const Micros untracked = counted - sums.totals[part].TrackedTime();
  if (untracked > 0 && 10 * untracked >= counted) {
    Note(v1::Warning::KIND_MUCH_UNTRACKED, ToHours(untracked), [&] {
      return absl::StrCat(name, " is untracked for ", InHours(untracked), " of ", InHours(counted),
                          " (", ShortNumber(100 * ToHours(untracked) / ToHours(counted)), "%)");
    });
  }
  if (const Micros outside = end - period_.from - counted; outside > 0) {
    Note(v1::Warning::KIND_PARTIAL_MEMBERSHIP, ToHours(outside), [&] {
      return absl::StrCat(name, " was in the tool set for ", InHours(counted), " of ",
                          InHours(counted + outside));
    });
  }
}

void WarningList::AddMissingSubstates(const ToolSums& sums, e10::PartId part) {
  const auto lacks_substates = [](const e10::Totals& totals) {
    return totals[e10::Substate::kUdtUnspecified] + totals[e10::Substate::kSdtUnspecified] > 0;
  };
  if (absl::c_none_of(sums.totals, lacks_substates)) return;
  for (const e10::PartId member : DirectMembers(sums, part)) {
    const Micros udt = sums.totals[member][e10::Substate::kUdtUnspecified];
    const Micros sdt = sums.totals[member][e10::Substate::kSdtUnspecified];
    if (udt + sdt < kLeastTimeToWarnOf) continue;
    Note(v1::Warning::KIND_NO_SUBSTATE, ToHours(udt + sdt), [&] {
      return absl::StrCat(sums.tool->names[member], " has ",
                          udt > 0 ? InHours(udt) + " of UDT" : "",
                          udt > 0 && sdt > 0 ? " and " : "",
                          sdt > 0 ? InHours(sdt) + " of SDT" : "", " with no substate");
    });
  }
}

void WarningList::AddFailures(const ToolSums& sums, e10::PartId part) {
  using enum e10::Total;
  const std::string& name = sums.tool->names[part];
  const e10::Totals& totals = sums.totals[part];
  const int64_t failures = totals[kFailures];
  if (const int64_t count = totals[kFailuresAfterUntracked]; count > 0) {
    Note(v1::Warning::KIND_FAILURE_AFTER_UNTRACKED, count, [&] {
      return absl::StrCat(name, " has ", Counted(count, "failure"), " after untracked time");
    });
  }
  if (const int64_t count = totals[kResumedFailures]; count > 0) {
    Note(v1::Warning::KIND_SPLIT_FAILURES, count, [&] {
      return absl::StrCat(name, " has ", Counted(failures, "failure"), ", but would have ",
                          failures - count, " without untracked gaps of under five minutes");
    });
  }
  if (const int64_t count = totals[kFailuresSharingCause]; count > 0) {
    Note(v1::Warning::KIND_SHARED_CAUSES, count, [&] {
      return absl::StrCat(
          name, " has ", Counted(failures, "failure"), " by E10's count, but ",
          count == failures ? "no new cause" : Counted(failures - count, "distinct cause"));
    });
  }
}

void WarningList::Note(v1::Warning::Kind kind, double amount,
                       absl::FunctionRef<std::string()> word) {
  Findings& findings = findings_[kind];
  if (findings.clauses.size() == kMostEntitiesInAWarning) {
    ++findings.more_entities;
    findings.more_amount += amount;
  } else if (std::string clause = word(); !absl::c_linear_search(findings.clauses, clause)) {
    findings.clauses.push_back(std::move(clause));
  }
}

void WarningList::Write(Repeated<v1::Warning>& warnings) const {
  for (const WarningWords& words : kWarningWords) {
    const auto found = findings_.find(words.kind);
    if (found == findings_.end()) continue;
    const Findings& findings = found->second;
    std::string message = absl::StrJoin(findings.clauses, "; ");
    if (findings.more_entities > 0) {
      absl::StrAppend(&message, "; likewise ", findings.more_entities, " more");
      if (words.unit != nullptr) {
        absl::StrAppend(&message, ", with ", ShortNumber(findings.more_amount), " ", words.unit);
      }
    }
    absl::StrAppend(&message, "; ", words.advice);
    AddWarning(words.kind, std::move(message), warnings);
  }
}

}  // namespace fabtrack::server
