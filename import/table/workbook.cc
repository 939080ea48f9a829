#include "import/table/workbook.h"

#include <charconv>
#include <map>
#include <utility>

#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"

namespace fabtrack::importing {
namespace {

// The parts that are read here stay in memory, unlike the sheets.
constexpr int64_t kMaxStringBytes = int64_t{256} << 20;
constexpr int64_t kMaxListBytes = int64_t{32} << 20;

int ToInt(std::string_view digits) {
  int number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number);
  return number;
}

struct Relationships : XmlHandler {
  void Open(const XmlTag& tag) override {
    if (tag.name != "Relationship") return;
    const std::string target(tag.Attribute("Target"));
    const std::string path = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    const std::string_view type = tag.Attribute("Type");
    if (type.ends_with("/worksheet")) sheets[std::string(tag.Attribute("Id"))] = path;
    if (type.ends_with("/styles")) styles = path;
    if (type.ends_with("/sharedStrings")) strings = path;
  }

  // The paths of the parts; sheets by their id.
  std::map<std::string, std::string> sheets;
  std::string styles;
  std::string strings;
};

class SheetList : public XmlHandler {
 public:
  SheetList(Relationships& parts, Workbook& workbook) : parts_(&parts), workbook_(&workbook) {}

  void Open(const XmlTag& tag) override {
    if (tag.name == "workbookPr") {
      const std::string_view flag = tag.Attribute("date1904");
      if (flag == "1" || flag == "true") workbook_->date_system = DateSystem::k1904;
    }
    if (tag.name != "sheet") return;
    const std::string_view state = tag.Attribute("state");
    // A chart has no worksheet part.
    if (auto part = parts_->sheets.extract(std::string(tag.Attribute("id")))) {
      workbook_->sheets.push_back({.name = std::string(tag.Attribute("name")),
                                   .path = std::move(part.mapped()),
                                   .hidden = state == "hidden" || state == "veryHidden"});
    }
  }

 private:
  Relationships* parts_;
  Workbook* workbook_;
};

class Styles : public XmlHandler {
 public:
  explicit Styles(Workbook& workbook) : workbook_(&workbook) {}

  void Open(const XmlTag& tag) override {
    const int id = ToInt(tag.Attribute("numFmtId"));
    if (tag.name == "numFmt") custom_[id] = CellFormat::FromCode(tag.Attribute("formatCode"));
    if (tag.name == "cellXfs") in_cell_styles_ = true;
    if (tag.name == "xf" && in_cell_styles_) {
      workbook_->formats.push_back(custom_.contains(id) ? custom_[id] : CellFormat::BuiltIn(id));
    }
  }

  void Close(std::string_view name, std::string_view /*text*/) override {
    if (name == "cellXfs") in_cell_styles_ = false;
  }

 private:
  Workbook* workbook_;
  std::map<int, CellFormat> custom_;
  bool in_cell_styles_ = false;
};

class SharedStrings : public XmlHandler {
 public:
  explicit SharedStrings(Workbook& workbook) : workbook_(&workbook) {}

  void Open(const XmlTag& tag) override { string_.Open(tag); }

  void Close(std::string_view name, std::string_view text) override {
    string_.Close(name, text);
    if (name != "si") return;
    workbook_->strings += string_.Take();
    workbook_->string_ends.push_back(workbook_->strings.size());
  }

 private:
  Workbook* workbook_;
  RichText string_;
};

absl::Status ReadPart(const ZipArchive& archive, const std::string& path, XmlHandler& handler,
                      int64_t max_bytes) {
  if (path.empty()) return absl::OkStatus();
  XmlPart part(archive, path, handler);
  while (!part.done()) {
    RETURN_IF_ERROR(part.ParseMore());
    if (part.bytes() > max_bytes) {
      return archive.file().Error("the workbook has too much text or too many styles; save as CSV");
    }
  }
  return absl::OkStatus();
}

}  // namespace

void RichText::Open(const XmlTag& tag) {
  if (tag.name == "rPh") in_phonetic_run_ = true;
}

void RichText::Close(std::string_view name, std::string_view text) {
  if (name == "rPh") in_phonetic_run_ = false;
  if (name == "t" && !in_phonetic_run_) text_ += text;
}

std::string RichText::Take() {
  if (text_.find("_x") != std::string::npos) {
    absl::StrReplaceAll({{"_x000D_", ""}, {"_x000A_", "\n"}, {"_x0009_", "\t"}, {"_x005F_", "_"}},
                        &text_);
  }
  return std::exchange(text_, {});
}

absl::StatusOr<Workbook> Workbook::Open(const File& file) {
  ASSIGN_OR_RETURN(ZipArchive archive, ZipArchive::Open(file));
  Workbook book{.archive = std::move(archive)};
  Relationships parts;
  RETURN_IF_ERROR(ReadPart(book.archive, "xl/_rels/workbook.xml.rels", parts, kMaxListBytes));
  SheetList sheet_list(parts, book);
  RETURN_IF_ERROR(ReadPart(book.archive, "xl/workbook.xml", sheet_list, kMaxListBytes));
  Styles styles(book);
  RETURN_IF_ERROR(ReadPart(book.archive, parts.styles, styles, kMaxListBytes));
  SharedStrings shared_strings(book);
  RETURN_IF_ERROR(ReadPart(book.archive, parts.strings, shared_strings, kMaxStringBytes));
  return book;
}

std::optional<std::string_view> Workbook::SharedString(size_t index) const {
  if (index >= string_ends.size()) return std::nullopt;
  const size_t start = index == 0 ? 0 : string_ends[index - 1];
  return std::string_view(strings).substr(start, string_ends[index] - start);
}

}  // namespace fabtrack::importing
