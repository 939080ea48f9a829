#include "storage/keyed_records.h"

namespace fabtrack::storage {

absl::StatusOr<std::vector<Record>> SelectRecords(const Journal& journal, const char* sql,
                                                  int32_t kind, std::vector<Value> parameters) {
  parameters.insert(parameters.begin(), kind);
  std::vector<Record> records;
  RETURN_IF_ERROR(
      journal.connection().ForEachRow(sql, parameters, [&](const Cursor& row) -> absl::Status {
        ASSIGN_OR_RETURN(StoredRecord stored, journal.Read(row.Integer(0)));
        if (KindNumberOf(stored.record.content) != kind) return DamagedRecord(row.Integer(0));
        records.push_back(std::move(stored.record));
        return absl::OkStatus();
      }));
  return records;
}

}  // namespace fabtrack::storage
