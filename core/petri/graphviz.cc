#include "core/petri/graphviz.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace fabtrack::petri {
namespace {

std::string Label(const std::string& text) {
  return absl::StrCat(
      "\"",
      absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}, {"&", "&amp;"}, {"\n", " "}}),
      "\"");
}

std::string CountLabel(const Arc& arc) {
  if (arc.fixed == 1) return "\"\"";
  return Label(arc.fixed < 0 ? "*" : absl::StrCat(arc.fixed));
}

}  // namespace

std::string ToGraphviz(const Net& net) {
  constexpr std::array<const char*, 3> kLooks = {
      "width=0.06, fillcolor=black", "width=0.2, fillcolor=white", "width=0.2, fillcolor=grey"};
  std::string dot = "digraph net {\n  rankdir=LR;\n";
  for (size_t p = 0; p < net.places.size(); ++p) {
    const Place& place = net.places[p];
    absl::StrAppend(&dot, "  p", p, " [shape=circle, label=",
                    Label(place.tokens == 0 ? "" : absl::StrCat(place.tokens)),
                    ", xlabel=", Label(place.name), "];\n");
  }
  for (size_t t = 0; t < net.transitions.size(); ++t) {
    const Transition& transition = net.transitions[t];
    absl::StrAppend(&dot, "  t", t, " [shape=box, style=filled, ",
                    kLooks[static_cast<size_t>(transition.timing)],
                    ", label=\"\", xlabel=", Label(transition.name), "];\n");
    for (const Arc& arc : transition.takes)
      absl::StrAppend(&dot, "  p", arc.place, " -> t", t, " [label=", CountLabel(arc), "];\n");
    for (const Arc& arc : transition.gives)
      absl::StrAppend(&dot, "  t", t, " -> p", arc.place, " [label=", CountLabel(arc), "];\n");
    for (const Arc& arc : transition.inhibitors) {
      absl::StrAppend(&dot, "  p", arc.place, " -> t", t,
                      " [arrowhead=odot, label=", CountLabel(arc), "];\n");
    }
  }
  return dot + "}\n";
}

}  // namespace fabtrack::petri
