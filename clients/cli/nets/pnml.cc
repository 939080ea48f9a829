// The PNML files of PIPE, the Platform Independent Petri net Editor.

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "clients/cli/nets/xml_net.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {
namespace {

// Refuses a child that is neither among `read` nor about drawing.
absl::Status CheckChildren(pugi::xml_node node, const std::set<absl::string_view>& read,
                           const XmlNet& net) {
  const std::set<absl::string_view> drawing = {"graphics", "name",         "orientation", "arcpath",
                                               "labels",   "toolspecific", "stategroup"};
  for (const pugi::xml_node child : node) {
    if (child.type() != pugi::node_element || read.contains(child.name()) ||
        drawing.contains(child.name()))
      continue;
    return net.Unsupported(child, absl::StrCat("<", child.name(), "> in <", node.name(), ">"));
  }
  return absl::OkStatus();
}

std::string ValueIn(pugi::xml_node node, const char* child, const char* fallback = "") {
  const pugi::xml_node holder = node.child(child);
  const absl::string_view value = absl::StripAsciiWhitespace(
      holder.child(holder.child("text") ? "text" : "value").child_value());
  return value.empty() ? fallback : std::string(value);
}

// Reads a number of tokens. PIPE writes "3", or pairs of a colour and a count, as in
// "Default,3,Red,0". A count other than 0 for any colour but Default is refused.
absl::StatusOr<std::string> CountIn(pugi::xml_node node, const char* child, const char* fallback,
                                    const XmlNet& net) {
  const std::string text = ValueIn(node, child, fallback);
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  if (parts.size() == 1) return text;
  std::string count = "0";
  for (size_t i = 0; i < parts.size(); i += 2) {
    if (i + 1 == parts.size() || (parts[i] != "Default" && parts[i + 1] != "0"))
      return net.Unsupported(node, "the coloured count " + text);
    if (parts[i] == "Default") count = parts[i + 1];
  }
  return count;
}

absl::StatusOr<bool> FlagIn(pugi::xml_node node, const char* child, const XmlNet& net) {
  const std::string text = absl::AsciiStrToLower(ValueIn(node, child, "false"));
  if (text == "true" || text == "false") return text == "true";
  return net.Error(node, absl::StrCat("<", child, "> must be true or false"));
}

absl::Status ReadPnmlPlace(pugi::xml_node node, const std::string& name, XmlNet& net) {
  RETURN_IF_ERROR(CheckChildren(node, {"initialMarking", "capacity"}, net));
  ASSIGN_OR_RETURN(v1::Net::Place * place, net.AddPlace(node, node.attribute("id").value(), name));
  ASSIGN_OR_RETURN(*place->mutable_tokens(), CountIn(node, "initialMarking", "0", net));
  const std::string capacity = ValueIn(node, "capacity", "0");
  if (double number = 0; !absl::SimpleAtod(capacity, &number) || number != 0)
    place->set_capacity(capacity);
  return absl::OkStatus();
}

absl::Status ReadPnmlTransition(pugi::xml_node node, const std::string& name, XmlNet& net) {
  RETURN_IF_ERROR(CheckChildren(node, {"rate", "timed", "infiniteServer", "priority"}, net));
  ASSIGN_OR_RETURN(v1::Net::Transition * transition,
                   net.AddTransition(node, node.attribute("id").value(), name));
  ASSIGN_OR_RETURN(const bool timed, FlagIn(node, "timed", net));
  ASSIGN_OR_RETURN(const bool infinite, FlagIn(node, "infiniteServer", net));
  const std::string parameter = node.child("toolspecific").attribute("rateDefinition").value();
  const std::string rate = net.HasParameter(parameter) ? absl::StrCat("'", parameter, "'")
                                                       : net.Translate(ValueIn(node, "rate", "1"));
  if (timed) {
    transition->set_rate(rate);
    transition->set_servers(infinite ? "infinite" : "1");
  } else {
    transition->set_weight(rate);
    transition->set_priority(ValueIn(node, "priority"));
  }
  return absl::OkStatus();
}

absl::Status ReadPnmlArc(pugi::xml_node node, XmlNet& net) {
  RETURN_IF_ERROR(CheckChildren(node, {"inscription", "type", "tagged"}, net));
  ASSIGN_OR_RETURN(const bool tagged, FlagIn(node, "tagged", net));
  if (tagged) return net.Unsupported(node, "a tagged arc");
  const std::string type = node.child("type").attribute("value").as_string("normal");
  const std::string source = node.attribute("source").value();
  const std::string target = node.attribute("target").value();
  ASSIGN_OR_RETURN(const std::string count, CountIn(node, "inscription", "1", net));
  if (type == "inhibitor" || type == "inhibition")
    return net.AddArc(node, ArcKind::kInhibitor, source, target, count);
  if (type != "normal") return net.Unsupported(node, "an arc of type " + type);
  return net.IsPlace(source) ? net.AddArc(node, ArcKind::kInput, source, target, count)
                             : net.AddArc(node, ArcKind::kOutput, target, source, count);
}

// Nodes go by the names that PIPE shows, unless two have the same; then by their ids.
template <class Reader>
absl::Status ReadNodes(pugi::xml_node parent, const char* kind, XmlNet& net, const Reader& read) {
  std::set<std::string> names;
  bool are_distinct = true;
  for (const pugi::xml_node node : parent.children(kind))
    are_distinct &= names.insert(ValueIn(node, "name", node.attribute("id").value())).second;
  for (const pugi::xml_node node : parent.children(kind)) {
    const char* id = node.attribute("id").value();
    RETURN_IF_ERROR(read(node, are_distinct ? ValueIn(node, "name", id) : id, net));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadPnml(pugi::xml_node pnml, XmlNet& net) {
  const pugi::xml_node body = pnml.child("net");
  if (!body || body.next_sibling("net")) return net.Error(pnml, "the file must have one <net>");
  RETURN_IF_ERROR(CheckChildren(
      body, {"place", "transition", "arc", "definition", "token", "tokenclass"}, net));
  for (const pugi::xml_node node : body.children("definition")) {
    RETURN_IF_ERROR(net.AddParameter(node,
                                     node.attribute("name").as_string(node.attribute("id").value()),
                                     node.attribute("expression").value()));
  }
  RETURN_IF_ERROR(ReadNodes(body, "place", net, ReadPnmlPlace));
  RETURN_IF_ERROR(ReadNodes(body, "transition", net, ReadPnmlTransition));
  for (const pugi::xml_node node : body.children("arc")) RETURN_IF_ERROR(ReadPnmlArc(node, net));
  return absl::OkStatus();
}

}  // namespace fabtrack::cli
