// The parts of an xlsx file that its sheets share (ECMA-376, SpreadsheetML).

#ifndef FABTRACK_IMPORT_TABLE_WORKBOOK_H_
#define FABTRACK_IMPORT_TABLE_WORKBOOK_H_

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "import/table/cell_format.h"
#include "import/table/file.h"
#include "import/table/xml_part.h"

namespace fabtrack::importing {

struct Worksheet {
  std::string name;
  // Its part within the archive.
  std::string path;
  bool hidden = false;
};

// Gathers a string from the runs of its rich text.
class RichText {
 public:
  void Open(const XmlTag& tag);
  void Close(std::string_view name, std::string_view text);
  // The string so far, after which the next begins.
  std::string Take();

 private:
  std::string text_;
  // Japanese Excel stores the reading of each name beside it.
  bool in_phonetic_run_ = false;
};

struct Workbook {
  // `file` must outlive the workbook.
  static absl::StatusOr<Workbook> Open(const File& file);

  // Nothing if there is no string of that number.
  std::optional<std::string_view> SharedString(size_t index) const;

  ZipArchive archive;
  std::vector<Worksheet> sheets;
  DateSystem date_system = DateSystem::k1900;
  // By the number of a cell's style.
  std::vector<CellFormat> formats;
  // The shared strings end to end, and where each ends.
  std::string strings;
  std::vector<size_t> string_ends;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_WORKBOOK_H_
