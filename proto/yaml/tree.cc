#include "proto/yaml/tree.h"

#include <iconv.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <memory>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "google/protobuf/stubs/common.h"
#include "yaml-cpp/eventhandler.h"
#include "yaml-cpp/exceptions.h"
#include "yaml-cpp/parser.h"

namespace fabtrack {
namespace {

int LineAt(absl::string_view text, size_t offset) {
  return 1 + static_cast<int>(std::ranges::count(text.substr(0, offset), '\n'));
}

// YAML tells UTF-16 by a byte-order mark, or by the zero byte of an ASCII first character.
const char* Utf16Encoding(absl::string_view bytes) {
  if (bytes.size() < 2) return nullptr;
  if (absl::StartsWith(bytes, "\xFF\xFE") || bytes[1] == '\0') return "UTF-16LE";
  if (absl::StartsWith(bytes, "\xFE\xFF") || bytes[0] == '\0') return "UTF-16BE";
  return nullptr;
}

// Gives text with "\n" for every line end and no other control character but tabs.
absl::StatusOr<std::string> Decode(absl::string_view bytes, absl::string_view file_name) {
  std::string text(bytes);
  if (const char* encoding = Utf16Encoding(bytes)) {
    std::string utf8(2 * text.size(), '\0');
    char* in = text.data();
    char* out = utf8.data();
    size_t in_left = text.size();
    size_t out_left = utf8.size();
    iconv_t converter = iconv_open("UTF-8", encoding);
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    utf8.resize(utf8.size() - out_left);
    if (in_left > 0) {
      return ErrorAtLine(file_name, LineAt(utf8, utf8.size()),
                         "this is not valid UTF-16; save the file as UTF-8");
    }
    text = std::move(utf8);
  }
  absl::StrReplaceAll({{"\r\n", "\n"}, {"\r", "\n"}}, &text);
  const auto control =
      std::ranges::find_if(text, [](unsigned char c) { return c < ' ' && c != '\n' && c != '\t'; });
  if (control != text.end()) {
    return ErrorAtLine(file_name, LineAt(text, control - text.begin()),
                       "a control character is here; save the file as plain text in UTF-8");
  }
  return text;
}

// A fault that the tree builder finds in YAML that is well formed.
struct Refusal : YAML::ParserException {
  using ParserException::ParserException;
};

// Builds the tree from the parser's events. It stops the parser as the parser stops itself, by
// throwing. yaml-cpp's own tree has no limits, and lets an alias contain itself.
class TreeBuilder final : public YAML::EventHandler {
 public:
  // Null if the file has only comments and empty documents.
  std::shared_ptr<const YamlNode> root() const { return root_; }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // At a stray comma, yaml-cpp reports empty documents for ever.
    if (mark.pos == document_start_) throw Refusal(mark, "unexpected character");
    document_start_ = mark.pos;
  }
  void OnDocumentEnd() override { anchors_.clear(); }

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    Open(YamlNode::Kind::kNull, mark, anchor);
    Close();
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    if (!google::protobuf::internal::IsStructurallyValidUTF8(value)) {
      throw Refusal(mark, "this is not valid UTF-8; save the file as UTF-8");
    }
    Open(YamlNode::Kind::kScalar, mark, anchor);
    open_.back().node->text = value;
    open_.back().text_bytes = std::ssize(value);
    Close();
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) throw Refusal(mark, "an alias contains itself");
    Attach(found->second, mark);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    Open(YamlNode::Kind::kList, mark, anchor);
  }
  void OnSequenceEnd() override { Close(); }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    Open(YamlNode::Kind::kMap, mark, anchor);
  }
  void OnMapEnd() override { Close(); }

 private:
  // A node, and its size with aliases expanded.
  struct Subtree {
    std::shared_ptr<YamlNode> node;
    YAML::Mark mark;
    YAML::anchor_t anchor = YAML::NullAnchor;
    int depth = 1;
    int64_t values = 1;
    int64_t text_bytes = 0;
  };

  void Open(YamlNode::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    if (open_.empty() && root_ != nullptr && kind != YamlNode::Kind::kNull) {
      throw Refusal(mark, "a second document starts here; a file may have only one");
    }
    CheckDepth(1, mark);
    open_.push_back({std::make_shared<YamlNode>(YamlNode{kind, mark.line + 1}), mark, anchor});
  }

  void Close() {
    const Subtree closed = std::move(open_.back());
    open_.pop_back();
    if (closed.anchor != YAML::NullAnchor) anchors_[closed.anchor] = closed;
    Attach(closed, closed.mark);
  }

  void Attach(const Subtree& child, const YAML::Mark& mark) {
    if (open_.empty()) {
      if (child.node->kind != YamlNode::Kind::kNull) root_ = child.node;
      return;
    }
    CheckDepth(child.depth, mark);
    Subtree& parent = open_.back();
    parent.node->children.push_back(child.node);
    parent.depth = std::max(parent.depth, child.depth + 1);
    parent.values += child.values;
    parent.text_bytes += child.text_bytes;
    if (parent.values > kMaxYamlValues || parent.text_bytes > kMaxYamlTextBytes) {
      throw Refusal(mark,
                    absl::StrCat("with its aliases expanded, the file passes the limit of ",
                                 kMaxYamlValues, " values or ", kMaxYamlTextBytes >> 20, " MiB"));
    }
  }

  void CheckDepth(int added, const YAML::Mark& mark) const {
    if (std::ssize(open_) + added <= kMaxYamlDepth) return;
    throw Refusal(mark, absl::StrCat("the nesting passes the limit of ", kMaxYamlDepth, " levels"));
  }

  std::vector<Subtree> open_;
  std::map<YAML::anchor_t, Subtree> anchors_;
  std::shared_ptr<const YamlNode> root_;
  int document_start_ = -1;
};

// Looks for a character that passes for YAML's punctuation to the eye. The parser stumbles on the
// line of such a character or on the next.
absl::Status FindLookalike(absl::string_view text, int error_line, absl::string_view file_name) {
  const std::vector<absl::string_view> lines = absl::StrSplit(text, '\n');
  for (int number = std::max(1, error_line - 1); number <= error_line; ++number) {
    const absl::string_view line = lines[number - 1];
    const absl::string_view code = line.substr(0, line.find('#'));
    const auto fault = [&](absl::string_view what) { return ErrorAtLine(file_name, number, what); };
    const absl::string_view indent = code.substr(0, code.find_first_not_of(" \t"));
    if (indent != code && absl::StrContains(indent, '\t'))
      return fault("indent with spaces, not tabs");
    if (absl::StartsWith(code, "```")) return fault("remove this Markdown fence");
    if (absl::StrContains(code, "\u00A0") || absl::StrContains(code, "\u3000")) {
      return fault("a no-break or full-width space is here; type a plain one");
    }
    if (absl::StrContains(code, "\uFF1A")) return fault("a full-width colon is here; type \": \"");
  }
  return absl::OkStatus();
}

// yaml-cpp's words for the commonest slips name its own workings.
std::string InPlainWords(const std::string& message) {
  namespace said = YAML::ErrorMsg;
  if (message == said::DOC_IN_SCALAR) return "a quotation mark before this line is never closed";
  if (message == said::END_OF_SEQ_FLOW) return "a \",\" or \"]\" is missing here or before";
  if (message == said::END_OF_MAP_FLOW) return "a \",\" or \"}\" is missing here or before";
  if (message == said::END_OF_MAP || message == said::END_OF_SEQ || message == said::MAP_VALUE ||
      message == said::BLOCK_ENTRY) {
    return "this line does not fit those before it; check that it is indented rightly, with "
           "spaces, and that any value with \": \" in it is in quotation marks";
  }
  return message;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const YamlNode>> ParseYamlTree(absl::string_view bytes,
                                                              absl::string_view file_name) {
  ASSIGN_OR_RETURN(const std::string text, Decode(bytes, file_name));
  // With no end marker, yaml-cpp lets an unclosed quotation swallow the rest of the file.
  std::istringstream input(absl::StrCat(text, "\n...\n"));
  TreeBuilder builder;
  try {
    YAML::Parser parser(input);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const Refusal& refusal) {
    return ErrorAtLine(file_name, refusal.mark.line + 1, refusal.msg);
  } catch (const YAML::Exception& error) {
    const int line = std::clamp(error.mark.line + 1, 1, LineAt(text, text.size()));
    RETURN_IF_ERROR(FindLookalike(text, line, file_name));
    return ErrorAtLine(file_name, line, InPlainWords(error.msg));
  }
  if (builder.root() == nullptr) return ErrorAtLine(file_name, 1, "the file is empty");
  return builder.root();
}

absl::Status ErrorAtLine(absl::string_view file_name, int line, absl::string_view problem) {
  return absl::InvalidArgumentError(absl::StrCat(file_name, ":", line, ": ", problem));
}

}  // namespace fabtrack
