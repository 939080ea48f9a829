// Reads one sheet of an xlsx workbook as rows of text, without holding the sheet in memory.

#ifndef FABTRACK_IMPORT_TABLE_SHEET_READER_H_
#define FABTRACK_IMPORT_TABLE_SHEET_READER_H_

#include <memory>

#include "import/table/row_reader.h"
#include "import/table/workbook.h"

namespace fabtrack::importing {

// Returns a reader of `sheet`, one of `workbook.sheets`. `workbook` must outlive the reader. A
// missing or damaged sheet shows as an error from the reader's Next.
//
// Dates come in ISO 8601. A formula gives its saved result, or "=" and its text if it has none.
std::unique_ptr<RowReader> OpenSheet(const Workbook& workbook, const Worksheet& sheet);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_SHEET_READER_H_
