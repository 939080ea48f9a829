#include "clients/cli/nets/net_file.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/nets/xml_net.h"
#include "core/base/status_macros.h"

namespace fabtrack::cli {

absl::StatusOr<YamlSource> ReadNet(absl::string_view bytes, const std::string& file_name,
                                   v1::Net& net, std::vector<std::string>* warnings) {
  constexpr size_t kMaxXmlBytes = size_t{8} << 20;
  // Past any byte-order mark, and the zeros of UTF-16.
  const size_t first =
      bytes.find_first_not_of(absl::string_view(" \t\r\n\xEF\xBB\xBF\xFE\xFF\0", 10));
  if (first == absl::string_view::npos || bytes[first] != '<' || bytes.size() > kMaxXmlBytes ||
      absl::StartsWith(bytes.substr(first), "<<")) {
    return ReadYaml(bytes, file_name, net);
  }
  net.Clear();
  XmlNet xml(bytes, file_name, net);
  pugi::xml_document document;
  const pugi::xml_parse_result parsed =
      document.load_buffer(bytes.data(), bytes.size(), pugi::parse_default | pugi::parse_doctype);
  if (!parsed)
    return xml.ErrorAt(parsed.offset, absl::StrCat("not well-formed XML: ", parsed.description()));
  for (const pugi::xml_node node : document) {
    if (node.type() == pugi::node_doctype && absl::StrContains(node.value(), "ENTITY")) {
      return xml.Error(node, "entities are not read; save the file again with none");
    }
  }
  const pugi::xml_node root = document.document_element();
  if (Is(root, "project")) {
    RETURN_IF_ERROR(ReadPnpro(root, xml));
  } else {
    RETURN_IF_ERROR(
        Is(root, "pnml")
            ? ReadPnml(root, xml)
            : xml.Error(root, "this is neither GreatSPN's <project> nor PIPE's <pnml>"));
  }
  if (warnings != nullptr) *warnings = xml.warnings();
  return std::move(xml).Finish();
}

}  // namespace fabtrack::cli
