#include "clients/cli/nets/xml_net.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "google/protobuf/text_format.h"

namespace fabtrack::cli {

XmlNet::XmlNet(absl::string_view bytes, const std::string& file_name, v1::Net& net)
    : net_(&net), source_{file_name} {
  // The parser counts in UTF-8, which for the markup of UTF-16 leaves out the zeros.
  ptrdiff_t offset = 0;
  for (const char c : bytes) {
    if (c == '\n') line_ends_.push_back(offset);
    offset += c == '\0' ? 0 : 1;
  }
}

int XmlNet::LineAt(ptrdiff_t offset) const {
  return static_cast<int>(std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin()) + 1;
}

absl::Status XmlNet::ErrorAt(ptrdiff_t offset, absl::string_view message) const {
  return absl::InvalidArgumentError(
      absl::StrCat(source_.file_name, ":", LineAt(offset), ": ", message));
}

absl::Status XmlNet::Unsupported(pugi::xml_node node, absl::string_view what) const {
  return Error(node, absl::StrCat(what, " is not supported, and may change how the net behaves"));
}

void XmlNet::Warn(pugi::xml_node node, absl::string_view message) {
  warnings_.emplace_back(Error(node, message).message());
}

absl::StatusOr<v1::Net::Place*> XmlNet::AddPlace(pugi::xml_node node, const std::string& id,
                                                 const std::string& name) {
  if (transitions_.contains(id) || !names_.places.emplace(id, EditorNames::Place{name}).second)
    return Error(node, absl::StrCat("\"", id, "\" is given twice"));
  source_.lines[absl::StrCat("places[", net_->places_size(), "]")] = LineAt(node.offset_debug());
  v1::Net::Place* place = net_->add_places();
  place->set_name(name);
  return place;
}

absl::StatusOr<v1::Net::Transition*> XmlNet::AddTransition(pugi::xml_node node,
                                                           const std::string& id,
                                                           const std::string& name) {
  if (IsPlace(id) || !transitions_.emplace(id, net_->transitions_size()).second)
    return Error(node, absl::StrCat("\"", id, "\" is given twice"));
  source_.lines[absl::StrCat("transitions[", net_->transitions_size(), "]")] =
      LineAt(node.offset_debug());
  v1::Net::Transition* transition = net_->add_transitions();
  transition->set_name(name);
  return transition;
}

absl::Status XmlNet::AddParameter(pugi::xml_node node, const std::string& name,
                                  const std::string& value) {
  if (net_->mutable_parameters()->insert({name, value}).second) return absl::OkStatus();
  return Error(node, absl::StrCat("\"", name, "\" is given twice"));
}

absl::Status XmlNet::AddArc(pugi::xml_node node, ArcKind kind, const std::string& place,
                            const std::string& transition, const std::string& count) {
  if (!IsPlace(place) || !transitions_.contains(transition)) {
    return Error(node, absl::StrCat("the arc needs a place \"", place, "\" and a transition \"",
                                    transition, "\""));
  }
  v1::Net::Transition& joined = *net_->mutable_transitions(transitions_.at(transition));
  auto* arcs = kind == ArcKind::kInput ? joined.mutable_takes() : joined.mutable_gives();
  if (kind == ArcKind::kInhibitor) arcs = joined.mutable_inhibitors();
  std::string& known = (*arcs)[names_.places.at(place).name];
  if (!known.empty() && kind == ArcKind::kInhibitor)
    return Unsupported(node, "a second inhibitor arc from one place");
  known = known.empty() ? count : absl::StrCat("(", known, ") + (", count, ")");
  return absl::OkStatus();
}

void XmlNet::AddCondition(const std::string& transition, const std::string& condition) {
  std::string& guard = *net_->mutable_transitions(transitions_.at(transition))->mutable_guard();
  absl::StrAppend(&guard, guard.empty() ? "(" : " && (", condition, ")");
}

absl::StatusOr<Translation> XmlNet::Translate(pugi::xml_node node, absl::string_view field,
                                              absl::string_view expression, NumberKind kind) {
  absl::StatusOr<Translation> translation = TranslateExpression(expression, kind, names_);
  if (translation.ok() && translation->needs_brackets) {
    Warn(node, absl::StrCat(field, " ", Quote(expression),
                            " is read with the usual precedence, though GreatSPN's grammar groups "
                            "it otherwise; add brackets to say which is meant"));
  }
  if (translation.ok()) return translation;
  return Error(node,
               absl::StrCat(field, " ", Quote(expression), ": ", translation.status().message()));
}

absl::StatusOr<YamlSource> XmlNet::Finish() && {
  google::protobuf::TextFormat::Printer printer;
  printer.SetUseUtf8StringEscaping(true);
  std::string text;
  if (printer.PrintToString(*net_, &text) && IsValidUtf8(text)) return std::move(source_);
  return absl::InvalidArgumentError(
      source_.file_name + ": it is not in the encoding that it declares; save it as UTF-8");
}

}  // namespace fabtrack::cli
