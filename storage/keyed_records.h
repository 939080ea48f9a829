// Programs, limits, models, recommendations and jobs are read straight from the journal. Each such
// record is the whole state of its subject, so the latest is all that counts, the earlier ones are
// its audit trail, and there is nothing to derive or to fall behind.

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

template <typename Content>
struct Entry {
  Revision revision = 0;
  Micros received = 0;
  Content content;
};

// The records that `sql` selects by revision. Its first parameter is `kind`.
absl::StatusOr<std::vector<Record>> SelectRecords(const Journal& journal, const char* sql,
                                                  size_t kind, std::vector<Value> parameters);

template <typename Content>
class KeyedRecords {
 public:
  using Entries = std::vector<Entry<Content>>;

  explicit KeyedRecords(Connection& connection) : journal_(connection) {}

  // None if that revision is of another kind.
  absl::StatusOr<std::optional<Entry<Content>>> At(Revision revision) const {
    return One("SELECT revision FROM journal WHERE kind = ? AND revision = ?", {revision});
  }

  absl::StatusOr<std::optional<Entry<Content>>> Latest(const std::string& subject) const {
    return One(
        "SELECT revision FROM journal INDEXED BY journal_by_subject "
        "WHERE kind = ? AND subject = ? ORDER BY revision DESC LIMIT 1",
        {subject});
  }

  absl::StatusOr<std::optional<Entry<Content>>> Next(const std::string& subject,
                                                     Revision known) const {
    return One(
        "SELECT revision FROM journal INDEXED BY journal_by_subject "
        "WHERE kind = ? AND subject = ? AND revision > ? ORDER BY revision LIMIT 1",
        {subject, known});
  }

  // From 1.
  absl::StatusOr<std::optional<Entry<Content>>> Nth(const std::string& subject, int64_t n) const {
    return One(
        "SELECT revision FROM journal INDEXED BY journal_by_subject "
        "WHERE kind = ? AND subject = ? ORDER BY revision LIMIT 1 OFFSET ? - 1",
        {subject, n});
  }

  // The latest of each subject that has changed after revision `known`, in order of subject.
  absl::StatusOr<Entries> AllLatest(Revision known = 0) const {
    return Select(
        "SELECT max(revision) FROM journal INDEXED BY journal_by_kind "
        "WHERE kind = ? AND subject IS NOT NULL AND revision > ? GROUP BY subject ORDER BY subject",
        {known});
  }

  // The latest of each of the subjects up to `last`, from there down.
  absl::StatusOr<Entries> LatestDownFrom(const std::string& last, int64_t limit) const {
    return Select(
        "SELECT max(revision) FROM journal INDEXED BY journal_by_subject "
        "WHERE kind = ? AND subject <= ? GROUP BY subject ORDER BY subject DESC LIMIT ?",
        {last, limit});
  }

  // Every change, in order of revision or against it.
  absl::StatusOr<Entries> After(Revision known, int64_t limit) const {
    return Select(
        "SELECT revision FROM journal INDEXED BY journal_by_kind "
        "WHERE kind = ? AND subject IS NOT NULL AND revision > ? ORDER BY revision LIMIT ?",
        {known, limit});
  }
  absl::StatusOr<Entries> DownFrom(Revision last, int64_t limit) const {
    return Select(
        "SELECT revision FROM journal INDEXED BY journal_by_kind "
        "WHERE kind = ? AND subject IS NOT NULL AND revision <= ? ORDER BY revision DESC LIMIT ?",
        {last, limit});
  }

 private:
  absl::StatusOr<Entries> Select(const char* sql, std::vector<Value> parameters) const {
    ASSIGN_OR_RETURN(
        std::vector<Record> records,
        SelectRecords(journal_, sql, Record::Content(Content()).index(), std::move(parameters)));
    Entries entries;
    for (Record& record : records) {
      entries.push_back(
          {record.revision, record.received, std::get<Content>(std::move(record.content))});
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
