#include "tests/cluster/trial/checks.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"

namespace fabtrack::faults {

Breaches CheckNoAckIsLost(const History& history) {
  Breaches breaches;
  for (const NodeRemains& node : history.nodes) {
    for (const AckedWrite& ack : history.acks) {
      const auto row = node.journal.find(ack.revision);
      if (row == node.journal.end() || row->second.write != ack.name ||
          row->second.events != ack.events) {
        breaches.push_back(absl::StrCat(ack.name, " was acked at revision ", ack.revision,
                                        ", and node ", node.name, " does not have it there"));
      }
    }
  }
  return breaches;
}

Breaches CheckNothingIsStoredTwice(const History& history) {
  Breaches breaches;
  for (const NodeRemains& node : history.nodes) {
    std::set<std::string> seen;
    for (const auto& [revision, row] : node.journal) {
      if (row.write.empty() || seen.insert(row.write).second) continue;
      breaches.push_back(
          absl::StrCat("node ", node.name, " has ", row.write, " again at revision ", revision));
    }
  }
  return breaches;
}

Breaches CheckJournalsAreEqual(const History& history) {
  Breaches breaches;
  for (const NodeRemains& node : history.nodes) {
    const NodeRemains& first = history.nodes.front();
    if (!node.journal.empty() && node.journal.rbegin()->first != std::ssize(node.journal)) {
      breaches.push_back(absl::StrCat("the journal of node ", node.name, " has a gap"));
    }
    const auto [own, other] = std::ranges::mismatch(node.journal, first.journal);
    if (own != node.journal.end() || other != first.journal.end()) {
      breaches.push_back(absl::StrCat("the journals of nodes ", first.name, " and ", node.name,
                                      " differ from revision ",
                                      own != node.journal.end() ? own->first : other->first));
    }
    if (node.receipts != first.receipts) {
      breaches.push_back(
          absl::StrCat("the receipts of nodes ", first.name, " and ", node.name, " differ"));
    }
  }
  return breaches;
}

Breaches CheckVerifyPasses(const History& history) {
  Breaches breaches;
  for (const NodeRemains& node : history.nodes) {
    if (node.verify_failure.empty()) continue;
    breaches.push_back(absl::StrCat("verify fails on node ", node.name, ": ", node.verify_failure));
  }
  return breaches;
}

Breaches CheckEachEpochHasOneLeader(const History& history) {
  Breaches breaches;
  std::map<int64_t, std::string> leaders;
  for (const NodeRemains& node : history.nodes) {
    for (const int64_t epoch : node.epochs_led) {
      const auto [leader, is_first] = leaders.emplace(epoch, node.name);
      if (is_first) continue;
      breaches.push_back(absl::StrCat("epoch ", epoch, " was begun by node ", leader->second,
                                      " and by node ", node.name));
    }
  }
  if (leaders.empty()) breaches.emplace_back("no node's log says that it has led");
  return breaches;
}

Breaches CheckNoReadIsStale(const History& history) {
  Breaches breaches;
  for (const ObservedRead& read : history.reads) {
    if (read.answer >= read.acked_before) continue;
    breaches.push_back(
        absl::StrCat(read.what, " gave ", read.answer, " after ", read.acked_before, " was acked"));
  }
  return breaches;
}

Breaches CheckWatchHasNoGap(const History& history) {
  if (!std::ranges::is_sorted(history.watch, {}, &WatchStep::revision)) {
    return {"the watch went back to an earlier revision"};
  }
  Breaches breaches;
  std::set<Change> told;
  for (const WatchStep& step : history.watch) {
    for (const Change& change : step.changes) {
      if (told.insert(change).second) continue;
      breaches.push_back(absl::StrCat("the watch told a change of ", change.entity,
                                      " again at revision ", step.revision));
    }
  }
  for (const AckedWrite& ack : history.acks) {
    if (!ack.change) continue;
    const auto step =
        std::ranges::lower_bound(history.watch, ack.revision, {}, &WatchStep::revision);
    if (step == history.watch.end() || (std::ranges::count(step->changes, *ack.change) == 0 &&
                                        !step->revised.contains(ack.change->entity))) {
      breaches.push_back(
          absl::StrCat("the watch missed ", ack.name, " of revision ", ack.revision));
    }
  }
  return breaches;
}

Breaches CheckWritesResumeInTime(const History& history) {
  Breaches breaches;
  for (const WritePause& pause : history.pauses) {
    if (pause.length <= kLongestPause) continue;
    breaches.push_back(absl::StrCat("writes took ", absl::FormatDuration(pause.length),
                                    " to resume after ", pause.fault));
  }
  return breaches;
}

Breaches CheckMinorityRefuses(const History& history) {
  Breaches breaches;
  for (const MinorityAnswer& answer : history.minority_answers) {
    if (absl::IsUnavailable(answer.status) &&
        absl::StrContains(answer.status.message(), "quorum")) {
      continue;
    }
    breaches.push_back(
        absl::StrCat("with no quorum, ", answer.what, " was answered ", answer.status.ToString()));
  }
  return breaches;
}

Breaches CheckAll(const History& history) {
  constexpr size_t kMostOfOneKind = 5;
  Breaches all;
  const auto add = [&](Breaches found) {
    found.resize(std::min(found.size(), kMostOfOneKind));
    all.insert(all.end(), found.begin(), found.end());
  };
  for (const auto check : {CheckNoAckIsLost, CheckNothingIsStoredTwice, CheckJournalsAreEqual,
                           CheckVerifyPasses, CheckEachEpochHasOneLeader, CheckNoReadIsStale,
                           CheckWatchHasNoGap, CheckWritesResumeInTime, CheckMinorityRefuses}) {
    add(check(history));
  }
  add(history.surprises);
  return all;
}

}  // namespace fabtrack::faults
