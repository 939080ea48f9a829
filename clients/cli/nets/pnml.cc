// The PNML files of PIPE, the Platform Independent Petri net Editor.

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/nets/xml_net.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::cli {
namespace {

// Refuses a child that is neither among `read` nor without effect on behaviour. The latter concern
// drawing, and PIPE's queries of passage times, which follow a token along <tagged> arcs.
absl::Status CheckChildren(pugi::xml_node node, const std::set<absl::string_view>& read,
                           const XmlNet& net) {
  const std::set<absl::string_view> harmless = {"graphics",   "name",   "orientation",
                                                "arcpath",    "labels", "toolspecific",
                                                "stategroup", "tagged"};
  for (const pugi::xml_node child : node) {
    if (child.type() != pugi::node_element || read.contains(child.name()) ||
        harmless.contains(child.name()))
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

// The value of an attribute of any <toolspecific> in `node`, or "" if none has it.
std::string ToolAttribute(pugi::xml_node node, const char* name) {
  for (const pugi::xml_node each : node.children("toolspecific")) {
    if (each.attribute(name)) return each.attribute(name).value();
  }
  return "";
}

// Splits at the commas that are outside brackets. PIPE may write a comma inside them as "@".
std::vector<std::string> SplitCounts(absl::string_view text) {
  std::vector<std::string> parts(1);
  int open = 0;
  for (const char c : text) {
    open += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
    if (c == ',' && open == 0) {
      parts.emplace_back();
    } else {
      parts.back() += c == '@' ? ',' : c;
    }
  }
  for (std::string& part : parts) absl::StripAsciiWhitespace(&part);
  return parts;
}

// Reads a number of tokens. PIPE writes "3", or pairs of a colour and a count, as in
// "Default,3,Red,0". A count other than 0 for any colour but the net's own is refused.
absl::StatusOr<Translation> CountIn(pugi::xml_node node, const char* child, const char* fallback,
                                    XmlNet& net) {
  const std::string text = ValueIn(node, child, fallback);
  const std::vector<std::string> parts = SplitCounts(text);
  std::string count = parts.size() == 1 ? parts[0] : "0";
  for (size_t i = 0; parts.size() > 1 && i < parts.size(); i += 2) {
    const bool is_own = parts[i] == net.names().colour;
    if (i + 1 == parts.size() || (!is_own && parts[i + 1] != "0"))
      return net.Unsupported(node, "the coloured count " + text);
    if (is_own) count = parts[i + 1];
  }
  return net.Translate(node, child, count, NumberKind::kReal);
}

absl::StatusOr<bool> FlagIn(pugi::xml_node node, const char* child, const XmlNet& net) {
  const std::string text = absl::AsciiStrToLower(ValueIn(node, child, "false"));
  if (text == "true" || text == "false") return text == "true";
  return net.Error(node, absl::StrCat("<", child, "> must be true or false"));
}

absl::Status ReadPnmlPlace(pugi::xml_node node, const std::string& name, XmlNet& net) {
  RETURN_IF_ERROR(CheckChildren(node, {"initialMarking", "capacity"}, net));
  const std::string id = node.attribute("id").value();
  ASSIGN_OR_RETURN(v1::Net::Place * place, net.AddPlace(node, id, name));
  ASSIGN_OR_RETURN(const Translation tokens, CountIn(node, "initialMarking", "0", net));
  place->set_tokens(tokens.text);
  const std::string capacity = ValueIn(node, "capacity", "0");
  double number = 0;
  const bool is_number = absl::SimpleAtod(capacity, &number);
  if (!is_number || std::isnan(number) || number < 0 || number > 1e9)
    return net.Error(node, "<capacity> must be a number from 0 to a billion");
  if (number > 0) place->set_capacity(capacity);
  net.names().places.at(id).capacity = static_cast<int32_t>(number);
  return absl::OkStatus();
}

std::string NameOfDefinition(pugi::xml_node definition) {
  return definition.attribute("name").as_string(definition.attribute("id").value());
}

// What a transition's rate is if it names a <definition>, by the definition's id and by its name.
using Definitions = std::map<std::string, std::string>;

// A definition becomes a parameter, unless it depends on the marking, which no parameter may.
absl::StatusOr<Definitions> ReadDefinitions(pugi::xml_node body, XmlNet& net) {
  Definitions definitions;
  for (const pugi::xml_node node : body.children("definition")) {
    const std::string name = NameOfDefinition(node);
    ASSIGN_OR_RETURN(
        Translation value,
        net.Translate(node, "expression", node.attribute("expression").value(), NumberKind::kReal));
    if (!value.reads_marking) {
      RETURN_IF_ERROR(net.AddParameter(node, name, value.text));
      value.text = absl::StrCat("'", name, "'");
    }
    definitions.emplace(name, value.text);
    definitions[node.attribute("id").as_string(name.c_str())] = value.text;
  }
  return definitions;
}

absl::StatusOr<std::string> RateIn(pugi::xml_node node, const Definitions& definitions,
                                   XmlNet& net) {
  const std::string defined = ToolAttribute(node, "rateDefinition");
  if (!defined.empty() && definitions.contains(defined)) return definitions.at(defined);
  ASSIGN_OR_RETURN(const Translation rate,
                   net.Translate(node, "rate", ValueIn(node, "rate", "1"), NumberKind::kReal));
  return rate.text;
}

// Unlike GreatSPN, PIPE multiplies even a rate that depends on the marking by the servers at work.
absl::Status ReadPnmlTransition(pugi::xml_node node, const std::string& name,
                                const Definitions& definitions, XmlNet& net) {
  RETURN_IF_ERROR(CheckChildren(node, {"rate", "timed", "infiniteServer", "priority"}, net));
  if (!ToolAttribute(node, "externalClass").empty())
    return net.Unsupported(node, "a transition with an externalClass");
  ASSIGN_OR_RETURN(v1::Net::Transition * transition,
                   net.AddTransition(node, node.attribute("id").value(), name));
  ASSIGN_OR_RETURN(const bool timed, FlagIn(node, "timed", net));
  ASSIGN_OR_RETURN(const bool infinite, FlagIn(node, "infiniteServer", net));
  ASSIGN_OR_RETURN(const std::string rate, RateIn(node, definitions, net));
  if (timed) {
    transition->set_rate(rate);
    transition->set_servers(infinite ? "infinite" : "1");
    return absl::OkStatus();
  }
  transition->set_weight(rate);
  transition->set_priority(ValueIn(node, "priority"));
  if (infinite) {
    net.Warn(node, Quote(name) +
                       " is immediate, so its <infiniteServer> is passed over; PIPE 5 may multiply "
                       "its weight by the number of times that it is enabled");
  }
  return absl::OkStatus();
}

absl::Status ReadPnmlArc(pugi::xml_node node, XmlNet& net) {
  RETURN_IF_ERROR(CheckChildren(node, {"inscription", "type"}, net));
  const std::string type = node.child("type").attribute("value").as_string("normal");
  const std::string source = node.attribute("source").value();
  const std::string target = node.attribute("target").value();
  ASSIGN_OR_RETURN(const Translation weight, CountIn(node, "inscription", "1", net));
  // PIPE moves the whole part of a weight, but an input arc needs at least the weight itself.
  const bool is_whole = std::ranges::all_of(weight.text, absl::ascii_isdigit);
  const std::string count = is_whole ? weight.text : absl::StrCat("trunc(", weight.text, ")");
  if (type == "inhibitor" || type == "inhibition") {
    // PIPE 4 takes that as no arc, and PIPE 5 as one of weight 1.
    if (count == "0") return net.Unsupported(node, "an inhibitor arc of weight 0");
    return net.AddArc(node, ArcKind::kInhibitor, source, target, count);
  }
  if (type != "normal") return net.Unsupported(node, "an arc of type " + type);
  if (!net.IsPlace(source)) return net.AddArc(node, ArcKind::kOutput, target, source, count);
  RETURN_IF_ERROR(net.AddArc(node, ArcKind::kInput, source, target, count));
  // An empty place disables the transition even where the weight comes to 0.
  if (!is_whole) {
    net.AddCondition(target, absl::StrCat("'", net.names().places.at(source).name, "' >= max(1, ",
                                          weight.text, ")"));
  }
  return absl::OkStatus();
}

// A net that declares only one colour is as plain as one whose colour is called Default.
void ReadOnlyColour(pugi::xml_node body, XmlNet& net) {
  std::set<std::string> colours;
  for (const pugi::xml_node node : body) {
    if ((Is(node, "token") || Is(node, "tokenclass")) && node.attribute("id"))
      colours.insert(node.attribute("id").value());
  }
  if (colours.size() == 1) net.names().colour = *colours.begin();
}

// Nodes go by the names that PIPE shows, unless two have the same; then by their ids.
template <class Reader>
absl::Status ReadNodes(pugi::xml_node parent, const char* kind, const Reader& read) {
  std::set<std::string> names;
  bool are_distinct = true;
  for (const pugi::xml_node node : parent.children(kind))
    are_distinct &= names.insert(ValueIn(node, "name", node.attribute("id").value())).second;
  for (const pugi::xml_node node : parent.children(kind)) {
    const char* id = node.attribute("id").value();
    RETURN_IF_ERROR(read(node, are_distinct ? ValueIn(node, "name", id) : id));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadPnml(pugi::xml_node pnml, XmlNet& net) {
  const pugi::xml_node body = pnml.child("net");
  if (!body || body.next_sibling("net")) return net.Error(pnml, "the file must have one <net>");
  RETURN_IF_ERROR(CheckChildren(
      body, {"place", "transition", "arc", "definition", "token", "tokenclass"}, net));
  ReadOnlyColour(body, net);
  RETURN_IF_ERROR(ReadNodes(body, "place", [&](pugi::xml_node node, const std::string& name) {
    return ReadPnmlPlace(node, name, net);
  }));
  ASSIGN_OR_RETURN(const Definitions definitions, ReadDefinitions(body, net));
  RETURN_IF_ERROR(ReadNodes(body, "transition", [&](pugi::xml_node node, const std::string& name) {
    return ReadPnmlTransition(node, name, definitions, net);
  }));
  for (const pugi::xml_node node : body.children("arc")) RETURN_IF_ERROR(ReadPnmlArc(node, net));
  return absl::OkStatus();
}

}  // namespace fabtrack::cli
