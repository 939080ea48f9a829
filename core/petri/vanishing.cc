#include "core/petri/vanishing.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::petri {
namespace {

constexpr size_t kMaxVanishing = 100'000;         // Between two tangible markings.
constexpr size_t kMaxVanishingWork = 20'000'000;  // In places of markings, and in links.

struct Node {
  Marking marking;
  bool timer_runs_on = false;
  bool tangible = false;
  std::map<size_t, double> next;  // Chances, by node.
  std::map<int, double> firings;
  std::set<size_t> before;
};

absl::Status TooManyVanishing(const Net& net, const Marking& marking) {
  return absl::FailedPreconditionError(
      absl::StrCat("immediate transitions lead through too many markings, perhaps without end; "
                   "give them priorities, or simulate. One is ",
                   net.Describe(marking)));
}

// Takes a vanishing node out of the graph: each node that led to it now leads straight to its
// successors. Chances are never subtracted, so no digits are lost to cancellation.
absl::Status Bypass(size_t id, const Net& net, std::vector<Node>& nodes, size_t& work) {
  Node& node = nodes[id];
  node.next.erase(id);
  node.before.erase(id);
  double leaving = 0;
  for (const auto& [next, chance] : node.next) {
    leaving += chance;
    nodes[next].before.erase(id);
  }
  if (leaving == 0) return EndlessLoop(net, node.marking);
  for (const size_t earlier : node.before) {
    Node& from = nodes[earlier];
    const double visits = from.next.extract(id).mapped() / leaving;
    for (const auto& [next, chance] : node.next) {
      from.next[next] += visits * chance;
      nodes[next].before.insert(earlier);
    }
    for (const auto& [transition, count] : node.firings) from.firings[transition] += visits * count;
    work += node.next.size();
  }
  return work <= kMaxVanishingWork ? absl::OkStatus() : TooManyVanishing(net, node.marking);
}

}  // namespace

std::vector<int> ImmediatesOf(const Net& net) {
  std::vector<int> immediates;
  for (int i = 0; i < std::ssize(net.transitions); ++i) {
    if (net.transitions[i].timing == Timing::kImmediate) immediates.push_back(i);
  }
  std::ranges::stable_sort(immediates, std::greater(),
                           [&](int i) { return net.transitions[i].priority; });
  return immediates;
}

absl::Status FindChoices(const Net& net, const std::vector<int>& immediates, const Marking& marking,
                         std::vector<Choice>& choices) {
  choices.clear();
  for (const int i : immediates) {
    const Transition& transition = net.transitions[i];
    if (!choices.empty() && transition.priority < net.transitions[choices[0].transition].priority)
      break;
    const double weight = IntensityOf(transition, marking);
    if (weight < 0) return Faulty(net, transition, marking);
    if (weight > 0) choices.push_back({i, weight});
  }
  return absl::OkStatus();
}

absl::StatusOr<Endings> FollowImmediates(const Net& net, const std::vector<int>& immediates,
                                         const Marking& start, const Transition* timer) {
  // The first node only leads to the start, and ends up leading to every ending.
  std::vector<Node> nodes = {{.next = {{1, 1}}},
                             {.marking = start, .timer_runs_on = timer != nullptr, .before = {0}}};
  absl::flat_hash_map<std::pair<Marking, bool>, size_t> numbers = {{{start, timer != nullptr}, 1}};
  std::vector<Choice> choices;
  Marking after;
  for (size_t id = 1; id < nodes.size(); ++id) {
    RETURN_IF_ERROR(FindChoices(net, immediates, nodes[id].marking, choices));
    nodes[id].tangible = choices.empty();
    double total = 0;
    for (const Choice& choice : choices) total += choice.weight;
    for (const auto& [transition, weight] : choices) {
      if (!Fire(net.transitions[transition], nodes[id].marking, after))
        return Faulty(net, net.transitions[transition], nodes[id].marking);
      const bool runs_on = nodes[id].timer_runs_on && EnabledServers(*timer, after) > 0;
      const auto [known, is_new] = numbers.try_emplace({after, runs_on}, nodes.size());
      if (is_new) nodes.push_back({after, runs_on});
      nodes[id].next[known->second] += weight / total;
      nodes[id].firings[transition] = weight / total;
      nodes[known->second].before.insert(id);
    }
    if (nodes.size() > kMaxVanishing || nodes.size() * start.size() > kMaxVanishingWork)
      return TooManyVanishing(net, after);
  }
  size_t work = 0;
  for (size_t id = 1; id < nodes.size(); ++id) {
    if (!nodes[id].tangible) RETURN_IF_ERROR(Bypass(id, net, nodes, work));
  }
  Endings result = {.firings = std::move(nodes[0].firings)};
  for (const auto& [id, chance] : nodes[0].next) {
    result.endings.push_back({std::move(nodes[id].marking), nodes[id].timer_runs_on, chance});
  }
  return result;
}

}  // namespace fabtrack::petri
