// What the readers of PNPRO and PNML have in common.

#ifndef FABTRACK_CLIENTS_CLI_NETS_XML_NET_H_
#define FABTRACK_CLIENTS_CLI_NETS_XML_NET_H_

#include <map>
#include <pugixml.hpp>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "fabtrack/v1/net.pb.h"
#include "proto/yaml/reader.h"

namespace fabtrack::cli {

inline bool Is(pugi::xml_node node, absl::string_view name) { return node.name() == name; }

enum class ArcKind : uint8_t { kInput, kOutput, kInhibitor };

// A net as it is being read. It notes the line of each part, for errors that are found later.
class XmlNet {
 public:
  // `net` must outlive it.
  XmlNet(absl::string_view bytes, const std::string& file_name, v1::Net& net);

  absl::Status ErrorAt(ptrdiff_t offset, absl::string_view message) const;
  absl::Status Error(pugi::xml_node node, absl::string_view message) const {
    return ErrorAt(node.offset_debug(), message);
  }
  absl::Status Unsupported(pugi::xml_node node, absl::string_view what) const;

  // `id` is what arcs call it.
  absl::StatusOr<v1::Net::Place*> AddPlace(pugi::xml_node node, const std::string& id,
                                           const std::string& name);
  absl::StatusOr<v1::Net::Transition*> AddTransition(pugi::xml_node node, const std::string& id,
                                                     const std::string& name);
  absl::Status AddArc(pugi::xml_node node, ArcKind kind, const std::string& place,
                      const std::string& transition, const std::string& count);
  absl::Status AddParameter(pugi::xml_node node, const std::string& name, const std::string& value);
  bool HasParameter(const std::string& name) const { return net_->parameters().contains(name); }
  bool IsPlace(const std::string& id) const { return place_names_.contains(id); }

  // From the other tools' expressions, where "#P" and "#(P)" are a place's tokens and "=" compares.
  // All places must have been added.
  std::string Translate(absl::string_view expression) const;

  // Refuses text that is not UTF-8.
  absl::StatusOr<YamlSource> Finish() &&;

 private:
  int LineAt(ptrdiff_t offset) const;

  std::vector<ptrdiff_t> line_ends_;
  v1::Net* net_;
  YamlSource source_;
  std::map<std::string, std::string> place_names_;  // By id.
  std::map<std::string, int> transitions_;
};

absl::Status ReadPnpro(pugi::xml_node project, XmlNet& net);
absl::Status ReadPnml(pugi::xml_node pnml, XmlNet& net);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_NETS_XML_NET_H_
