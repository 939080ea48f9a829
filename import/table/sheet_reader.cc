#include "import/table/sheet_reader.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/numbers.h"
#include "core/base/status_macros.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

std::optional<uint32_t> ToIndex(std::string_view digits) {
  uint32_t index = 0;
  if (!absl::SimpleAtoi({digits.data(), digits.size()}, &index)) return std::nullopt;
  return index;
}

// The column of a reference such as "AB12", from 0.
size_t ColumnOf(std::string_view reference) {
  size_t number = 0;
  for (const char c : reference.substr(0, 4)) {
    if (c >= 'A' && c <= 'Z') number = number * 26 + static_cast<size_t>(c - 'A' + 1);
  }
  return number - 1;
}

class SheetReader : public RowReader, XmlHandler {
 public:
  SheetReader(const Workbook& workbook, const Worksheet& sheet)
      : workbook_(&workbook), part_(workbook.archive, sheet.path, *this) {}

  absl::StatusOr<bool> Next(Row& row) override {
    while (ready_.empty() && !part_.done()) {
      RETURN_IF_ERROR(part_.ParseMore());
      if (part_.bytes() - bytes_at_last_row_ > kMaxRowBytes && in_row_) {
        return workbook_->archive.file().ErrorAt(number_, "the row is over 4 MiB; export less");
      }
    }
    if (ready_.empty()) return false;
    given_ = std::move(ready_.front());
    ready_.pop_front();

    row.line = given_.number;
    row.fault = given_.fault;
    // Empty cells are not stored, so each row is padded to the widest so far.
    for (const Cell& cell : given_.cells) width_ = std::max(width_, cell.column + 1);
    row.cells.assign(width_, {});
    for (const Cell& cell : given_.cells) {
      row.cells[cell.column] = Trim(cell.shared.empty() ? cell.text : cell.shared);
    }
    return true;
  }

 private:
  static constexpr int64_t kLastRowOfASheet = 1 << 20;
  static constexpr int64_t kMaxRowBytes = int64_t{4} << 20;

  struct Cell {
    size_t column = 0;
    // The content is `shared`, a view of one of the workbook's shared strings, or `text` if that
    // view is empty.
    std::string text;
    std::string_view shared;
  };
  struct SparseRow {
    int64_t number = 0;
    std::vector<Cell> cells;
    std::string fault;
  };

  void Open(const XmlTag& tag) override {
    inline_string_.Open(tag);
    if (tag.name == "row") {
      const int64_t stated = ToIndex(tag.Attribute("r")).value_or(0);
      number_ = std::max(number_ + 1, std::min(stated, kLastRowOfASheet));
      building_ = {.number = number_};
      next_column_ = 0;
      in_row_ = true;
      bytes_at_last_row_ = part_.bytes();
    } else if (tag.name == "c") {
      const std::string_view reference = tag.Attribute("r");
      cell_ = {.column = reference.empty() ? next_column_ : ColumnOf(reference)};
      next_column_ = cell_.column + 1;
      type_ = tag.Attribute("t");
      const size_t style = ToIndex(tag.Attribute("s")).value_or(0);
      format_ = style < workbook_->formats.size() ? workbook_->formats[style] : CellFormat();
    }
  }

  void Close(std::string_view name, std::string_view text) override {
    if (!in_row_) return;
    inline_string_.Close(name, text);
    if (name == "f") cell_.text.assign("=").append(text);
    if (name == "v" && (!text.empty() || type_ == "str")) SetValue(text);
    if (name == "is") cell_.text = inline_string_.Take();
    if (name == "c" && !(cell_.text.empty() && cell_.shared.empty())) KeepCell();
    if (name == "row") {
      ready_.push_back(std::exchange(building_, {}));
      in_row_ = false;
    }
  }

  void SetValue(std::string_view value) {
    cell_.text.clear();
    double number = 0;
    if (type_ == "s") {
      const auto shared = workbook_->SharedString(ToIndex(value).value_or(UINT32_MAX));
      if (!shared) building_.fault = "a cell's text is missing; save the workbook again";
      cell_.shared = shared.value_or("");
    } else if (type_ == "b") {
      cell_.text = value == "0" ? "FALSE" : "TRUE";
    } else if ((type_.empty() || type_ == "n") &&
               absl::SimpleAtod({value.data(), value.size()}, &number)) {
      cell_.text = format_.Show(number, workbook_->date_system);
    } else {
      cell_.text = value;
    }
  }

  void KeepCell() {
    if (cell_.column >= kMaxColumns) {
      building_.fault = "a cell is beyond column 4,096; export fewer columns";
      return;
    }
    building_.cells.push_back(std::exchange(cell_, {}));
  }

  const Workbook* workbook_;
  XmlPart part_;
  // The parser hands over rows a few kilobytes at a time.
  std::deque<SparseRow> ready_;
  SparseRow given_;
  size_t width_ = 0;

  SparseRow building_;
  bool in_row_ = false;
  int64_t bytes_at_last_row_ = 0;
  int64_t number_ = 0;
  size_t next_column_ = 0;

  Cell cell_;
  std::string type_;
  CellFormat format_;
  RichText inline_string_;
};

}  // namespace

std::unique_ptr<RowReader> OpenSheet(const Workbook& workbook, const Worksheet& sheet) {
  return std::make_unique<SheetReader>(workbook, sheet);
}

}  // namespace fabtrack::importing
