// Opens an xlsx workbook for reading. The file is a zip archive of XML files, called parts
// (ECMA-376, SpreadsheetML). This loads what the sheets share: their list, the cell formats, and
// the shared strings, a table of texts to which cells refer by index. OpenSheet reads the cells.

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
  // The path of the sheet's XML file within the archive.
  std::string path;
  bool hidden = false;
};

// Gathers the plain text of a string that the XML splits into runs, each with its own font. Pass it
// the calls that an XmlHandler gets, and call Take at the end of each string.
class RichText {
 public:
  void Open(const XmlTag& tag);
  void Close(std::string_view name, std::string_view text);

  // Returns the text gathered since the last call, and starts afresh.
  std::string Take();

 private:
  std::string text_;
  // Japanese Excel stores the pronunciation of a name beside it, which is no part of the text.
  bool in_phonetic_run_ = false;
};

struct Workbook {
  // Fails if `file` is not an xlsx workbook, is damaged, or has too much text to hold in memory.
  // `file` must outlive the workbook.
  static absl::StatusOr<Workbook> Open(const File& file);

  // Returns a view of the shared string at `index`, counted from 0, or nullopt if there is none.
  std::optional<std::string_view> SharedString(size_t index) const;

  ZipArchive archive;
  std::vector<Worksheet> sheets;
  DateSystem date_system = DateSystem::k1900;
  // The format of each style. A cell gives its style as an index into this list.
  std::vector<CellFormat> formats;
  // All shared strings, one after another. `string_ends` has the offset at which each ends.
  std::string strings;
  std::vector<size_t> string_ends;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_WORKBOOK_H_
