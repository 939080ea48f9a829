// Finds the records of one kind by their key (see records/keys.h), straight from the journal.
//
// Each record of a program, a model, a recommendation or a job is the whole state of that thing. So
// the latest with its key is all that counts, the earlier ones are its audit trail, and there is no
// table to derive or to fall behind.

#ifndef FABTRACK_STORAGE_KEYED_RECORDS_H_
#define FABTRACK_STORAGE_KEYED_RECORDS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/status_macros.h"
#include "storage/journal.h"

namespace fabtrack::storage {

// A record whose kind is known.
template <typename Content>
struct Entry {
  Revision revision = 0;
  Micros received = 0;
  Content content;
  std::string caller;
};

// The records that `sql` selects by revision. Its first parameter is `kind`.
absl::StatusOr<std::vector<Record>> SelectRecords(const Journal& journal, const char* sql,
                                                  int32_t kind, std::vector<Value> parameters);

template <typename Content>
class KeyedRecords {
 public:
  using Entries = std::vector<Entry<Content>>;

  explicit KeyedRecords(Connection& connection) : journal_(connection) {}

  // The record at that revision; none if there is none, or it is of another kind.
  absl::StatusOr<std::optional<Entry<Content>>> At(Revision revision) const {
    return One("SELECT revision FROM journal WHERE kind = ? AND revision = ?", {revision});
  }

  absl::StatusOr<std::optional<Entry<Content>>> Latest(const std::string& key) const {
    return One(
        "SELECT revision FROM journal INDEXED BY journal_by_key "
        "WHERE kind = ? AND key = ? ORDER BY revision DESC LIMIT 1",
        {key});
  }

  // The first record of `key` after revision `known`.
  absl::StatusOr<std::optional<Entry<Content>>> Next(const std::string& key, Revision known) const {
    return One(
        "SELECT revision FROM journal INDEXED BY journal_by_key "
        "WHERE kind = ? AND key = ? AND revision > ? ORDER BY revision LIMIT 1",
        {key, known});
  }

  // The last record of `key` before `revision`.
  absl::StatusOr<std::optional<Entry<Content>>> Previous(const std::string& key,
                                                         Revision revision) const {
    return One(
        "SELECT revision FROM journal INDEXED BY journal_by_key "
        "WHERE kind = ? AND key = ? AND revision < ? ORDER BY revision DESC LIMIT 1",
        {key, revision});
  }

  // The n-th record of `key`, where the oldest is the first.
  absl::StatusOr<std::optional<Entry<Content>>> Nth(const std::string& key, int64_t n) const {
    return One(
        "SELECT revision FROM journal INDEXED BY journal_by_key "
        "WHERE kind = ? AND key = ? ORDER BY revision LIMIT 1 OFFSET ? - 1",
        {key, n});
  }

  // The latest of each key that has changed after revision `known`, in order of key.
  absl::StatusOr<Entries> AllLatest(Revision known = 0) const {
    return Select(
        "SELECT max(revision) FROM journal INDEXED BY journal_by_kind "
        "WHERE kind = ? AND key IS NOT NULL AND revision > ? GROUP BY key ORDER BY key",
        {known});
  }

  // The latest of each of the keys up to `last`, from there down.
  absl::StatusOr<Entries> LatestDownFrom(const std::string& last, int64_t limit) const {
    return Select(
        "SELECT max(revision) FROM journal INDEXED BY journal_by_key "
        "WHERE kind = ? AND key <= ? GROUP BY key ORDER BY key DESC LIMIT ?",
        {last, limit});
  }

  // Up to `limit` records of any key: those after `known` in rising order of revision, or those up
  // to `last` in falling order.
  absl::StatusOr<Entries> After(Revision known, int64_t limit) const {
    return Select(
        "SELECT revision FROM journal INDEXED BY journal_by_kind "
        "WHERE kind = ? AND key IS NOT NULL AND revision > ? ORDER BY revision LIMIT ?",
        {known, limit});
  }
  absl::StatusOr<Entries> DownFrom(Revision last, int64_t limit) const {
    return Select(
        "SELECT revision FROM journal INDEXED BY journal_by_kind "
        "WHERE kind = ? AND key IS NOT NULL AND revision <= ? ORDER BY revision DESC LIMIT ?",
        {last, limit});
  }

 private:
  absl::StatusOr<Entries> Select(const char* sql, std::vector<Value> parameters) const {
    ASSIGN_OR_RETURN(std::vector<Record> records,
                     SelectRecords(journal_, sql, kKindOf<Content>.number, std::move(parameters)));
    Entries entries;
    for (Record& record : records) {
      entries.push_back({record.revision, record.received,
                         std::get<Content>(std::move(record.content)), std::move(record.caller)});
    }
    return entries;
  }

  absl::StatusOr<std::optional<Entry<Content>>> One(const char* sql,
                                                    std::vector<Value> parameters) const {
    ASSIGN_OR_RETURN(Entries entries, Select(sql, std::move(parameters)));
    return entries.empty() ? std::nullopt : std::optional(std::move(entries.front()));
  }

  Journal journal_;
};

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_KEYED_RECORDS_H_
