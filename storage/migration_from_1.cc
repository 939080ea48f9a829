#include "storage/migration_from_1.h"

#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "storage/format1/records.h"
#include "storage/journal.h"
#include "storage/schema.h"

namespace fabtrack::storage {
namespace {

// `row` has the columns that MoveRecords selects. They say what the record was, so that a search
// for the latest of its key meets the damage, and does not pass on to an older one.
absl::Status KeepDamagedRecord(const Cursor& row, Journal& journal) {
  int32_t number = 0;
  ForEachKind([&](const auto& kind) {
    if (row.Bytes(4) == kind.name && kind.effect == Effect::kLookedUp) number = kind.number;
  });
  // The histories are about to be derived anew, and are all that is left of any other record.
  if (number == 0) return DamagedRecord(row.Integer(0));
  const Record head = {row.Integer(0), row.Integer(2), std::string(row.Bytes(3))};
  return journal.AppendRow(head, number,
                           row.IsNull(5) ? std::nullopt : std::optional<std::string>(row.Bytes(5)),
                           Blob{std::string(row.Bytes(1))});
}

// Each old row is deleted once it is copied, so the new table reuses its room in the file.
absl::Status MoveRecords(Journal& journal, const UpgradeLog& log) {
  Connection& connection = journal.connection();
  ASSIGN_OR_RETURN(const auto last, connection.Integer("SELECT max(revision) FROM old_journal"));
  const Revision count = std::max<Revision>(last.value_or(0), 1);
  int64_t tenths = 0;
  return connection.ForEachRow(
      "SELECT revision, record, received_us, caller, kind, "
      "iif(amendment IS NULL, subject, printf('%019d', amendment)) "
      "FROM old_journal ORDER BY revision",
      {}, [&](const Cursor& row) -> absl::Status {
        const Revision revision = row.Integer(0);
        if (const std::optional<Record> record = format1::DecodeRecord(revision, row.Bytes(1))) {
          RETURN_IF_ERROR(journal.Append(*record).status());
        } else {
          log(std::string(DamagedRecord(revision).message()));
          RETURN_IF_ERROR(KeepDamagedRecord(row, journal));
        }
        if (const auto done = static_cast<int64_t>(10.0 * revision / count); done > tenths) {
          tenths = done;
          log(absl::StrCat(revision, " of ", count, " records"));
        }
        return connection.Run("DELETE FROM old_journal WHERE revision = ?", {revision});
      });
}

absl::Status MoveReceipts(Journal& journal, const UpgradeLog& log) {
  constexpr int64_t kReceiptsPerLine = 1'000'000;
  Connection& connection = journal.connection();
  int64_t moved = 0;
  return connection.ForEachRow(
      "SELECT source, sequence, answer FROM old_receipt ORDER BY source, sequence", {},
      [&](const Cursor& row) -> absl::Status {
        const std::string source(row.Bytes(0));
        const int64_t sequence = row.Integer(1);
        const std::optional<Receipt> receipt = format1::DecodeReceipt(row.Bytes(2));
        if (!receipt)
          log(absl::StrCat("the receipt of batch ", sequence, " of ", Quote(source),
                           " is damaged"));
        RETURN_IF_ERROR(journal.AddReceipt(
            source, sequence, Blob{receipt ? EncodeReceipt(*receipt) : std::string(row.Bytes(2))}));
        if (++moved % kReceiptsPerLine == 0) log(absl::StrCat(moved, " receipts"));
        return connection.Run("DELETE FROM old_receipt WHERE source = ? AND sequence = ?",
                              {source, sequence});
      });
}

}  // namespace

absl::Status MigrateFromFormat1(Connection& connection, const UpgradeLog& log) {
  // The legacy way of renaming does not look at views, which may be damaged or a user's own.
  RETURN_IF_ERROR(connection.Execute(R"sql(
      DROP INDEX IF EXISTS journal_by_amendment;
      DROP INDEX IF EXISTS journal_by_subject;
      DROP INDEX IF EXISTS journal_by_kind;
      PRAGMA legacy_alter_table = ON;
      ALTER TABLE journal RENAME TO old_journal;
      ALTER TABLE receipt RENAME TO old_receipt;
      PRAGMA legacy_alter_table = OFF)sql"));
  RETURN_IF_ERROR(CreateJournal(connection));
  Journal journal(connection);
  RETURN_IF_ERROR(MoveRecords(journal, log));
  RETURN_IF_ERROR(MoveReceipts(journal, log));
  RETURN_IF_ERROR(connection.Execute("DROP TABLE old_journal; DROP TABLE old_receipt"));
  return ResetHistories(connection);
}

}  // namespace fabtrack::storage
