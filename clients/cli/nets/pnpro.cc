// GreatSPN's project files.

#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "clients/cli/nets/xml_net.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {
namespace {

// Refuses an attribute that is neither among `read` nor about drawing.
absl::Status CheckAttributes(pugi::xml_node node, const std::set<absl::string_view>& read,
                             const XmlNet& net) {
  const std::set<absl::string_view> drawing = {
      "x",           "y",           "rotation",     "broken",
      "head-magnet", "tail-magnet", "alt-name-fn",  "superposition-tags",
      "tags",        "name-label",  "graphic-color"};
  for (const pugi::xml_attribute attribute : node.attributes()) {
    const absl::string_view name = attribute.name();
    const bool is_position =
        absl::EndsWith(name, "-x") || absl::EndsWith(name, "-y") || absl::EndsWith(name, "-k");
    if (read.contains(name) || drawing.contains(name) || is_position || *attribute.value() == '\0')
      continue;
    return net.Unsupported(node, absl::StrCat("the attribute ", name, " of <", node.name(), ">"));
  }
  return absl::OkStatus();
}

std::string Attribute(pugi::xml_node node, const char* name, const char* fallback = "") {
  const std::string value = node.attribute(name).value();
  return value.empty() ? fallback : value;
}

absl::Status ReadPnproPlace(pugi::xml_node node, XmlNet& net) {
  RETURN_IF_ERROR(CheckAttributes(node, {"name", "marking", "type"}, net));
  if (Attribute(node, "type", "DISCRETE") != "DISCRETE")
    return net.Unsupported(node, "a place of type " + Attribute(node, "type"));
  ASSIGN_OR_RETURN(v1::Net::Place * place,
                   net.AddPlace(node, Attribute(node, "name"), Attribute(node, "name")));
  place->set_tokens(Attribute(node, "marking"));
  return absl::OkStatus();
}

absl::Status ReadPnproTransition(pugi::xml_node node, XmlNet& net) {
  RETURN_IF_ERROR(CheckAttributes(
      node, {"name", "type", "delay", "nservers", "weight", "priority", "guard"}, net));
  ASSIGN_OR_RETURN(v1::Net::Transition * transition,
                   net.AddTransition(node, Attribute(node, "name"), Attribute(node, "name")));
  transition->set_guard(net.Translate(Attribute(node, "guard")));
  const std::string type = Attribute(node, "type");
  const std::string delay = net.Translate(Attribute(node, "delay", type == "GEN" ? "I[1]" : "1"));
  const std::string servers = Attribute(node, "nservers", type == "EXP" ? "infinite" : "1");
  absl::string_view fixed = delay;
  if (type == "IMM") {
    transition->set_weight(net.Translate(Attribute(node, "weight", "1")));
    transition->set_priority(Attribute(node, "priority"));
  } else if (type == "EXP") {
    transition->set_rate(delay);
    transition->set_servers(absl::EqualsIgnoreCase(servers, "infinite") ? "infinite" : servers);
  } else if (type == "GEN" && absl::ConsumePrefix(&fixed, "I[") &&
             absl::ConsumeSuffix(&fixed, "]") && !absl::StrContains(fixed, ']')) {
    if (servers != "1") return net.Unsupported(node, "nservers on a GEN transition");
    transition->mutable_delay()->set_deterministic(std::string(fixed));
  } else {
    return net.Unsupported(node,
                           type == "GEN" ? "the delay " + delay : "a transition of type " + type);
  }
  return absl::OkStatus();
}

absl::Status ReadPnproArc(pugi::xml_node node, XmlNet& net) {
  RETURN_IF_ERROR(CheckAttributes(node, {"head", "tail", "kind", "type", "mult"}, net));
  const std::string kind =
      Attribute(node, "kind") + Attribute(node, node.attribute("kind") ? "" : "type");
  const std::string head = Attribute(node, "head");
  const std::string tail = Attribute(node, "tail");
  const std::string count = Attribute(node, "mult", "1");
  if (kind == "OUTPUT") return net.AddArc(node, ArcKind::kOutput, head, tail, count);
  if (kind != "INPUT" && kind != "INHIBITOR")
    return net.Unsupported(node, "an arc of kind " + kind);
  return net.AddArc(node, kind == "INPUT" ? ArcKind::kInput : ArcKind::kInhibitor, tail, head,
                    count);
}

// A template takes the first single value that the project assigns it.
std::string ValueOfTemplate(pugi::xml_node project, const std::string& name) {
  for (const pugi::xml_node measures : project.children("measures")) {
    for (const pugi::xml_node each : measures.child("assignments").children("assignment")) {
      if (Attribute(each, "varname") == name &&
          Attribute(each, "bind-model", "SINGLE_VALUE") == "SINGLE_VALUE")
        return Attribute(each, "single-val");
    }
  }
  return "";
}

}  // namespace

absl::Status ReadPnpro(pugi::xml_node project, XmlNet& net) {
  const pugi::xml_node gspn = project.child("gspn");
  if (!gspn) return net.Error(project, "the project has no <gspn>");
  if (gspn.next_sibling("gspn"))
    return net.Error(gspn.next_sibling("gspn"),
                     "the project has several nets; save the one to study alone");
  const pugi::xml_node nodes = gspn.child("nodes");
  for (const pugi::xml_node node : nodes.children("place"))
    RETURN_IF_ERROR(ReadPnproPlace(node, net));
  for (const pugi::xml_node node : nodes) {
    const std::string name = Attribute(node, "name");
    if (Is(node, "transition")) {
      RETURN_IF_ERROR(ReadPnproTransition(node, net));
    } else if (Is(node, "constant") || Is(node, "template")) {
      RETURN_IF_ERROR(net.AddParameter(
          node, name,
          Is(node, "constant") ? Attribute(node, "value") : ValueOfTemplate(project, name)));
    } else if (node.type() == pugi::node_element && !Is(node, "place") && !Is(node, "text-box")) {
      return net.Unsupported(node, absl::StrCat("<", node.name(), ">"));
    }
  }
  for (const pugi::xml_node node : gspn.child("edges")) {
    if (node.type() != pugi::node_element) continue;
    RETURN_IF_ERROR(Is(node, "arc") ? ReadPnproArc(node, net)
                                    : net.Unsupported(node, absl::StrCat("<", node.name(), ">")));
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::cli
