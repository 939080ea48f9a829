#include "storage/verify.h"

#include <algorithm>
#include <optional>

#include "absl/algorithm/container.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "storage/database.h"
#include "storage/projection.h"
#include "storage/schema.h"

namespace fabtrack::storage {
namespace {

void Note(Verdict& verdict, std::string difference) {
  ++verdict.difference_count;
  if (verdict.differences.size() < kMaxListedDifferences) {
    verdict.differences.push_back(std::move(difference));
  }
}

// Notes each table, index or view of `expected` that `stored` lacks or has in another form.
absl::Status CompareSchemas(Connection& stored, Connection& expected, Verdict& verdict) {
  return expected.ForEachRow(
      "SELECT type, name, sql FROM sqlite_schema WHERE sql IS NOT NULL", {},
      [&](const Cursor& row) -> absl::Status {
        ASSIGN_OR_RETURN(const auto same,
                         stored.Integer("SELECT 1 FROM sqlite_schema WHERE sql = ?",
                                        {std::string(row.Bytes(2))}));
        if (!same) {
          Note(verdict, absl::StrCat(row.Bytes(0), " ", row.Bytes(1), " is missing or altered"));
        }
        return absl::OkStatus();
      });
}

using Key = std::vector<int64_t>;

// None after the last row.
absl::StatusOr<std::optional<Key>> NextKey(Cursor& rows, const HistoryTable& table) {
  ASSIGN_OR_RETURN(const bool has_row, rows.Step());
  if (!has_row) return std::optional<Key>();
  Key key(1 + absl::c_count(absl::string_view(table.key), ','));
  for (int i = 0; i < std::ssize(key); ++i) key[i] = rows.Integer(i);
  return std::optional(key);
}

bool SameRow(const Cursor& a, const Cursor& b) {
  for (int i = 0; i < a.column_count(); ++i) {
    if (a.IsNull(i) != b.IsNull(i) || a.Bytes(i) != b.Bytes(i)) return false;
  }
  return true;
}

std::string DescribeRow(const HistoryTable& table, const Key& key, const e10::Catalog& catalog) {
  std::string text =
      absl::StrCat(table.name, " row (", table.key, ") = (", absl::StrJoin(key, ", "), ")");
  if (absl::StartsWith(table.key, "tool") && key[0] >= 0 && key[0] < std::ssize(catalog.tools())) {
    return absl::StrCat(catalog.NameOf({static_cast<e10::ToolId>(key[0])}), ": ", text);
  }
  return text;
}

absl::Status CompareTable(Connection& stored, Connection& expected, const HistoryTable& table,
                          const e10::Catalog& catalog, Verdict& verdict) {
  const std::string sql = absl::StrCat("SELECT ", table.key, ", ", table.values, " FROM ",
                                       table.name, " ORDER BY ", table.key);
  ASSIGN_OR_RETURN(Cursor have, stored.Query(sql));
  ASSIGN_OR_RETURN(Cursor want, expected.Query(sql));
  ASSIGN_OR_RETURN(std::optional<Key> have_key, NextKey(have, table));
  ASSIGN_OR_RETURN(std::optional<Key> want_key, NextKey(want, table));
  while (have_key || want_key) {
    const bool extra = have_key && (!want_key || *have_key < *want_key);
    const bool missing = want_key && (!have_key || *want_key < *have_key);
    if (extra) {
      Note(verdict, DescribeRow(table, *have_key, catalog) + " should not be there");
    } else if (missing || !SameRow(have, want)) {
      Note(verdict, DescribeRow(table, want_key.value_or(Key()), catalog) +
                        (missing ? " is missing" : " differs from what the journal gives"));
    }
    if (!missing) {
      ASSIGN_OR_RETURN(have_key, NextKey(have, table));
    }
    if (!extra) {
      ASSIGN_OR_RETURN(want_key, NextKey(want, table));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Verdict> Verify(Connection& connection, Revision revision,
                               absl::FunctionRef<bool()> cancelled) {
  RETURN_IF_ERROR(CheckStructure(connection));
  ASSIGN_OR_RETURN(const auto scratch, Connection::Open(""));
  RETURN_IF_ERROR(scratch->Execute("PRAGMA journal_mode = OFF; PRAGMA secure_delete = OFF"));
  WriteLock unshared;
  Projection projection(Journal(connection), *scratch, unshared);
  RETURN_IF_ERROR(projection.Reset());
  while (projection.revision() < revision) {
    if (cancelled()) return absl::CancelledError("the check was cancelled");
    RETURN_IF_ERROR(projection.RunRound(revision));
  }

  Verdict verdict;
  RETURN_IF_ERROR(CompareSchemas(connection, *scratch, verdict));
  if (verdict.difference_count > 0) return verdict;
  for (const HistoryTable& table : kHistoryTables) {
    RETURN_IF_ERROR(CompareTable(connection, *scratch, table, *projection.catalog(), verdict));
  }
  return verdict;
}

}  // namespace fabtrack::storage
