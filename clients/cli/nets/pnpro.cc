// GreatSPN's project files.

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "clients/cli/nets/xml_net.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::cli {
namespace {

// Refuses an attribute that is neither among `read` nor without effect on behaviour. The latter
// concern drawing, the tags by which GreatSPN composes nets, and hints to its solvers.
absl::Status CheckAttributes(pugi::xml_node node, const std::set<absl::string_view>& read,
                             const XmlNet& net) {
  const std::set<absl::string_view> harmless = {
      "x",           "y",           "rotation",      "broken",
      "head-magnet", "tail-magnet", "alt-name-fn",   "superposition-tags",
      "tags",        "name-label",  "graphic-color", "magnets",
      "shown-as",    "width",       "height",        "partition"};
  for (const pugi::xml_attribute attribute : node.attributes()) {
    const absl::string_view name = attribute.name();
    const bool is_position =
        absl::EndsWith(name, "-x") || absl::EndsWith(name, "-y") || absl::EndsWith(name, "-k");
    if (read.contains(name) || harmless.contains(name) || is_position || *attribute.value() == '\0')
      continue;
    return net.Unsupported(node, absl::StrCat("the attribute ", name, " of <", node.name(), ">"));
  }
  return absl::OkStatus();
}

std::string Attribute(pugi::xml_node node, const char* name, const char* fallback = "") {
  const std::string value(absl::StripAsciiWhitespace(node.attribute(name).value()));
  return value.empty() ? fallback : value;
}

absl::StatusOr<Translation> ExpressionIn(pugi::xml_node node, const char* name,
                                         const char* fallback, NumberKind kind, XmlNet& net) {
  return net.Translate(node, name, Attribute(node, name, fallback), kind);
}

absl::StatusOr<std::string> IntegerIn(pugi::xml_node node, const char* name, const char* fallback,
                                      XmlNet& net) {
  ASSIGN_OR_RETURN(const Translation value,
                   ExpressionIn(node, name, fallback, NumberKind::kInteger, net));
  return value.text;
}

bool IsIntegerParameter(pugi::xml_node node) {
  return (Is(node, "constant") && Attribute(node, "consttype") == "INTEGER") ||
         (Is(node, "template") && Attribute(node, "type") == "INTEGER");
}

absl::Status ReadPnproPlace(pugi::xml_node node, XmlNet& net) {
  RETURN_IF_ERROR(CheckAttributes(node, {"name", "marking", "type"}, net));
  if (Attribute(node, "type", "DISCRETE") != "DISCRETE")
    return net.Unsupported(node, "a place of type " + Attribute(node, "type"));
  ASSIGN_OR_RETURN(v1::Net::Place * place,
                   net.AddPlace(node, Attribute(node, "name"), Attribute(node, "name")));
  ASSIGN_OR_RETURN(*place->mutable_tokens(), IntegerIn(node, "marking", "0", net));
  return absl::OkStatus();
}

// GreatSPN hands its solvers a rate as a number, as a real parameter, or else as a formula, and a
// transition with a formula gets one server. Users count on that where the formula has places in
// it. Where it has none, the file's servers stand, with a warning.
absl::Status ReadRate(pugi::xml_node node, v1::Net::Transition& transition, XmlNet& net) {
  ASSIGN_OR_RETURN(const Translation rate,
                   ExpressionIn(node, "delay", "1", NumberKind::kReal, net));
  transition.set_rate(rate.text);
  if (rate.reads_marking) {
    transition.set_servers("1");
    return absl::OkStatus();
  }
  if (absl::EqualsIgnoreCase(Attribute(node, "nservers", "Infinite"), "Infinite")) {
    transition.set_servers("infinite");
  } else {
    ASSIGN_OR_RETURN(*transition.mutable_servers(), IntegerIn(node, "nservers", "1", net));
  }
  const std::string written = Attribute(node, "delay", "1");
  double number = 0;
  const bool is_formula =
      !absl::SimpleAtod(written, &number) &&
      (!net.HasParameter(written) || net.names().integer_parameters.contains(written));
  if (is_formula && transition.servers() != "1") {
    net.Warn(node, absl::StrCat(Quote(transition.name()),
                                " keeps its servers, though GreatSPN's solvers give one server to "
                                "a rate such as ",
                                Quote(written), "; set nservers to 1 to get their result"));
  }
  return absl::OkStatus();
}

// The delay of a general transition is a density, and "I[d]" is the impulse at the time d. Such a
// transition has one server.
absl::Status ReadFixedDelay(pugi::xml_node node, v1::Net::Transition& transition, XmlNet& net) {
  const std::string density = Attribute(node, "delay", "1.0");
  absl::string_view time = density;
  if (absl::ConsumePrefix(&time, "I[") && absl::ConsumeSuffix(&time, "]")) {
    const absl::StatusOr<Translation> fixed =
        TranslateExpression(time, NumberKind::kReal, net.names());
    if (fixed.ok() && !fixed->reads_marking) {
      transition.mutable_delay()->set_deterministic(fixed->text);
      return absl::OkStatus();
    }
  }
  return net.Unsupported(node, "the delay " + density);
}

// Like GreatSPN, this passes over the attributes that belong to another type of transition.
absl::Status ReadPnproTransition(pugi::xml_node node, XmlNet& net) {
  RETURN_IF_ERROR(CheckAttributes(
      node, {"name", "type", "delay", "nservers", "weight", "priority", "guard"}, net));
  ASSIGN_OR_RETURN(v1::Net::Transition * transition,
                   net.AddTransition(node, Attribute(node, "name"), Attribute(node, "name")));
  if (Attribute(node, "guard", "True") != "True") {
    ASSIGN_OR_RETURN(const Translation guard,
                     ExpressionIn(node, "guard", "True", NumberKind::kReal, net));
    transition->set_guard(guard.text);
  }
  const std::string type = Attribute(node, "type");
  if (type == "EXP") return ReadRate(node, *transition, net);
  if (type == "GEN") return ReadFixedDelay(node, *transition, net);
  if (type != "IMM") return net.Unsupported(node, "a transition of type " + type);
  ASSIGN_OR_RETURN(const Translation weight,
                   ExpressionIn(node, "weight", "1", NumberKind::kReal, net));
  transition->set_weight(weight.text);
  ASSIGN_OR_RETURN(*transition->mutable_priority(), IntegerIn(node, "priority", "1", net));
  return absl::OkStatus();
}

// Older files have "type" for "kind", and "multiplicity" for "mult".
absl::Status ReadPnproArc(pugi::xml_node node, XmlNet& net) {
  RETURN_IF_ERROR(
      CheckAttributes(node, {"head", "tail", "kind", "type", "mult", "multiplicity"}, net));
  const std::string kind = Attribute(node, node.attribute("kind") ? "kind" : "type");
  const std::string head = Attribute(node, "head");
  const std::string tail = Attribute(node, "tail");
  ASSIGN_OR_RETURN(const std::string count,
                   IntegerIn(node, node.attribute("mult") ? "mult" : "multiplicity", "1", net));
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

// A template with no value is left for --set. One that stands for an action or a proposition serves
// only GreatSPN's model checker.
absl::Status ReadPnproParameter(pugi::xml_node node, pugi::xml_node project, XmlNet& net) {
  if (!Attribute(node, "domain").empty())
    return net.Unsupported(node, absl::StrCat("the attribute domain of <", node.name(), ">"));
  const std::string type = Attribute(node, "type");
  if (type == "ACTION" || type == "STATEPROP") return absl::OkStatus();
  const std::string name = Attribute(node, "name");
  const std::string written =
      Is(node, "constant") ? Attribute(node, "value") : ValueOfTemplate(project, name);
  if (written.empty()) return net.AddParameter(node, name, "");
  ASSIGN_OR_RETURN(
      const Translation value,
      net.Translate(node, "value", written,
                    IsIntegerParameter(node) ? NumberKind::kInteger : NumberKind::kReal));
  return net.AddParameter(node, name, value.text);
}

// Colours that are only declared change nothing. A place that has them is refused.
absl::Status ReadPnproNodes(pugi::xml_node nodes, pugi::xml_node project, XmlNet& net) {
  const std::set<absl::string_view> known = {"place",    "transition",  "constant", "template",
                                             "text-box", "color-class", "color-var"};
  net.names().has_integers = true;
  for (const pugi::xml_node node : nodes) {
    if (node.type() == pugi::node_element && !known.contains(node.name()))
      return net.Unsupported(node, absl::StrCat("<", node.name(), ">"));
    if (IsIntegerParameter(node)) net.names().integer_parameters.insert(Attribute(node, "name"));
  }
  for (const pugi::xml_node node : nodes.children("place"))
    RETURN_IF_ERROR(ReadPnproPlace(node, net));
  for (const pugi::xml_node node : nodes) {
    if (Is(node, "constant") || Is(node, "template"))
      RETURN_IF_ERROR(ReadPnproParameter(node, project, net));
  }
  for (const pugi::xml_node node : nodes.children("transition"))
    RETURN_IF_ERROR(ReadPnproTransition(node, net));
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadPnpro(pugi::xml_node project, XmlNet& net) {
  const pugi::xml_node gspn = project.child("gspn");
  if (!gspn) return net.Error(project, "the project has no <gspn>");
  if (gspn.next_sibling("gspn"))
    return net.Error(gspn.next_sibling("gspn"),
                     "the project has several nets; save the one to study alone");
  for (const pugi::xml_node measures : project.children("measures")) {
    const std::string measured = Attribute(measures, "gspn-name");
    if (measured.empty() || measured == Attribute(gspn, "name")) continue;
    net.Warn(measures,
             absl::StrCat("the project measures ", Quote(measured), ", but only the net ",
                          Quote(Attribute(gspn, "name")),
                          " is read; save a composed or unfolded net as a net of its own"));
  }
  RETURN_IF_ERROR(ReadPnproNodes(gspn.child("nodes"), project, net));
  for (const pugi::xml_node node : gspn.child("edges")) {
    if (node.type() != pugi::node_element) continue;
    RETURN_IF_ERROR(Is(node, "arc") ? ReadPnproArc(node, net)
                                    : net.Unsupported(node, absl::StrCat("<", node.name(), ">")));
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::cli
