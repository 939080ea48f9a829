// The rows of one sheet of a workbook.

#ifndef FABTRACK_IMPORT_TABLE_SHEET_READER_H_
#define FABTRACK_IMPORT_TABLE_SHEET_READER_H_

#include <memory>

#include "import/table/row_reader.h"
#include "import/table/workbook.h"

namespace fabtrack::importing {

// Dates come in ISO 8601. A formula gives its saved result, or "=" and its text if it has none.
// `workbook` must outlive the reader.
std::unique_ptr<RowReader> OpenSheet(const Workbook& workbook, const Worksheet& sheet);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_SHEET_READER_H_
