// Writes the part of a suggested map that says how to read times: their zone, their format, the
// order of day and month, and the unit of a length.

#ifndef FABTRACK_IMPORT_SUGGEST_TIME_ADVICE_H_
#define FABTRACK_IMPORT_SUGGEST_TIME_ADVICE_H_

#include "import/event_table.h"
#include "import/suggest/map_text.h"
#include "import/suggest/table_sample.h"
#include "import/suggest/time_columns.h"

namespace fabtrack::importing {

// It asks nothing that the cells show, or that `options` has answered. `times` must have a start.
void AdviseOnTimes(const TableSample& sample, const TimeColumns& times, const ReadOptions& options,
                   MapText& map);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_SUGGEST_TIME_ADVICE_H_
