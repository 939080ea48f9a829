// Builds a v1::Net from the XML file of a Petri net editor. The readers of GreatSPN's PNPRO and
// PIPE's PNML each walk their own format, and add what they find to an XmlNet.
//
// In a Petri net, places hold tokens, transitions move them, and arcs join the two.

#ifndef FABTRACK_CLIENTS_CLI_NETS_XML_NET_H_
#define FABTRACK_CLIENTS_CLI_NETS_XML_NET_H_

#include <map>
#include <pugixml.hpp>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "clients/cli/nets/editor_expression.h"
#include "fabtrack/v1/net.pb.h"
#include "proto/yaml/reader.h"

namespace fabtrack::cli {

inline bool Is(pugi::xml_node node, absl::string_view name) { return node.name() == name; }

// A transition takes tokens along an input arc and gives them along an output arc. An inhibitor arc
// keeps it from firing while the place has enough tokens.
enum class ArcKind : uint8_t { kInput, kOutput, kInhibitor };

// A net as it is being read. It notes the line of each part, for errors that are found later.
class XmlNet {
 public:
  // `bytes` is the whole file, and is used only to find where its lines end. `net` receives the
  // parts, and must outlive this object.
  XmlNet(absl::string_view bytes, const std::string& file_name, v1::Net& net);

  // ErrorAt, Error and Unsupported make an INVALID_ARGUMENT error of the form "FILE:LINE: message".
  // `offset` is a position in the file as the XML parser reports it.
  absl::Status ErrorAt(ptrdiff_t offset, absl::string_view message) const;
  absl::Status Error(pugi::xml_node node, absl::string_view message) const {
    return ErrorAt(node.offset_debug(), message);
  }
  absl::Status Unsupported(pugi::xml_node node, absl::string_view what) const;

  // Notes a reason to doubt the result, as "FILE:LINE: message".
  void Warn(pugi::xml_node node, absl::string_view message);
  const std::vector<std::string>& warnings() const { return warnings_; }

  // AddPlace and AddTransition return the new part, which the net owns, for the caller to fill in.
  // `id` is what arcs call it in the file, and `name` is its name in the net. An id that any place
  // or transition has already is an error.
  absl::StatusOr<v1::Net::Place*> AddPlace(pugi::xml_node node, const std::string& id,
                                           const std::string& name);
  absl::StatusOr<v1::Net::Transition*> AddTransition(pugi::xml_node node, const std::string& id,
                                                     const std::string& name);

  // `place` and `transition` are ids that were added before. `count` is the arc's number of tokens,
  // in fabtrack's syntax. Parallel arcs add up, but a second inhibitor is refused.
  absl::Status AddArc(pugi::xml_node node, ArcKind kind, const std::string& place,
                      const std::string& transition, const std::string& count);
  // Adds a condition, in fabtrack's syntax, to the guard of the transition with this id.
  void AddCondition(const std::string& transition, const std::string& condition);
  absl::Status AddParameter(pugi::xml_node node, const std::string& name, const std::string& value);
  bool HasParameter(const std::string& name) const { return net_->parameters().contains(name); }
  bool IsPlace(const std::string& id) const { return names_.places.contains(id); }

  // What names mean in expressions. AddPlace adds the places, and the reader sets the rest.
  EditorNames& names() { return names_; }
  // Rewrites an expression of the editor in fabtrack's syntax. Add all places first. An error names
  // the line of `node`, and `field`.
  absl::StatusOr<Translation> Translate(pugi::xml_node node, absl::string_view field,
                                        absl::string_view expression, NumberKind kind);

  // Returns the lines of the places and transitions. Fails if any text in the net is not UTF-8.
  absl::StatusOr<YamlSource> Finish() &&;

 private:
  int LineAt(ptrdiff_t offset) const;

  std::vector<ptrdiff_t> line_ends_;
  v1::Net* net_;
  YamlSource source_;
  EditorNames names_;
  std::vector<std::string> warnings_;
  std::map<std::string, int> transitions_;
};

// Reads the root element of a GreatSPN file, <project>, into `net`. It must hold exactly one net.
absl::Status ReadPnpro(pugi::xml_node project, XmlNet& net);

// Reads the root element of a PIPE file, <pnml>, into `net`. It must hold exactly one net.
absl::Status ReadPnml(pugi::xml_node pnml, XmlNet& net);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_NETS_XML_NET_H_
