#include "storage/keyed_records.h"

#include "absl/strings/str_cat.h"

namespace fabtrack::storage {

absl::StatusOr<std::vector<Record>> SelectRecords(const Journal& journal, const char* sql,
                                                  size_t kind, std::vector<Value> parameters) {
  parameters.insert(parameters.begin(), kKinds[kind]);
  std::vector<Record> records;
  RETURN_IF_ERROR(
      journal.connection().ForEachRow(sql, parameters, [&](const Cursor& row) -> absl::Status {
        ASSIGN_OR_RETURN(StoredRecord stored, journal.Read(row.Integer(0)));
        if (stored.record.content.index() != kind) {
          return absl::DataLossError(absl::StrCat("the journal is damaged at revision ",
                                                  row.Integer(0),
                                                  "; restore the database from a backup"));
        }
        records.push_back(std::move(stored.record));
        return absl::OkStatus();
      }));
  return records;
}

}  // namespace fabtrack::storage
