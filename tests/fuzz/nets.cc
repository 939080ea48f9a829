// The XML files of Petri net editors, from their bytes to a net that could be solved. The input is
// a PNPRO or a PNML file.

#include <algorithm>
#include <cstddef>
#include <set>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/nets/net_file.h"
#include "core/base/text.h"
#include "core/petri/unfold.h"
#include "fabtrack/v1/net.pb.h"
#include "server/wire/net.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

// ReadNet takes anything else for YAML, which the target `texts` covers.
bool StartsAsXml(absl::string_view bytes) {
  const size_t first = bytes.find_first_not_of(absl::string_view("\xEF\xBB\xBF\xFE\xFF\0", 6));
  return first != absl::string_view::npos && bytes[first] == '<' &&
         !absl::StartsWith(bytes.substr(first), "<<");
}

void CheckArcsJoinPlaces(const v1::Net& net) {
  std::set<std::string> places;
  for (const v1::Net::Place& place : net.places()) places.insert(place.name());
  for (const v1::Net::Transition& each : net.transitions()) {
    for (const auto* arcs : {&each.takes(), &each.gives(), &each.inhibitors()}) {
      for (const auto& arc : *arcs) Require(places.contains(arc.first), "an arc has its place");
    }
  }
}

void CheckPartsHaveLines(const YamlSource& source, const char* list, int parts, ptrdiff_t lines) {
  for (int i = 0; i < parts; ++i) {
    const auto found = source.lines.find(absl::StrCat(list, "[", i, "]"));
    Require(found != source.lines.end() && found->second >= 1 && found->second <= lines,
            "each place and transition has a line of the file");
  }
}

}  // namespace

bool FuzzNets(const std::string& input) {
  if (!StartsAsXml(input)) return false;
  v1::Net net;
  const absl::StatusOr<YamlSource> source = cli::ReadNet(input, "f.xml", net);
  if (!source.ok()) {
    Require(absl::IsInvalidArgument(source.status()) &&
                absl::StartsWith(source.status().message(), "f.xml:"),
            "a fault in XML is INVALID_ARGUMENT and names the file");
    return false;
  }
  Require(v1::Net().ParseFromString(net.SerializeAsString()), "what was read can be sent");
  CheckArcsJoinPlaces(net);
  const ptrdiff_t lines = std::ranges::count(input, '\n') + 1;
  CheckPartsHaveLines(*source, "places", net.places_size(), lines);
  CheckPartsHaveLines(*source, "transitions", net.transitions_size(), lines);

  const absl::StatusOr<petri::Net> unfolded = petri::Unfold(server::FromWire(net));
  if (!unfolded.ok()) {
    Require(absl::IsInvalidArgument(unfolded.status()) && IsValidUtf8(unfolded.status().message()),
            "a net that cannot be unfolded is INVALID_ARGUMENT, in UTF-8");
    return false;
  }
  Require(std::ssize(unfolded->places) == net.places_size() &&
              std::ssize(unfolded->transitions) == net.transitions_size(),
          "a net with no colours unfolds to its own places and transitions");
  const petri::Marking before = unfolded->InitialMarking();
  for (const petri::Transition& transition : unfolded->transitions) {
    petri::Marking after;
    if (IntensityOf(transition, before) <= 0 || !Fire(transition, before, after)) continue;
    Require(std::ranges::all_of(after, [](int32_t tokens) { return tokens >= 0; }),
            "a firing takes no more tokens than there are");
  }
  return true;
}

}  // namespace fabtrack::fuzz
