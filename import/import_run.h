// Opens and closes an import, which gives the batches of one run an id under which they can later
// be retracted or replaced:
//
//   ASSIGN_OR_RETURN(details.files.emplace_back(), DescribeFile(file));
//   ASSIGN_OR_RETURN(const ImportRun run, ImportRun::Start(destination, details));
//   batch.set_import_id(run.id());
//   if (const absl::Status sent = SendAndFlush(batch); !sent.ok()) return run.CutShort(sent);
//   RETURN_IF_ERROR(run.Finish(summary));

#ifndef FABTRACK_IMPORT_IMPORT_RUN_H_
#define FABTRACK_IMPORT_IMPORT_RUN_H_

#include <cstdint>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "fabtrack/v1/correction.pb.h"
#include "fabtrack/v1/import_map.pb.h"
#include "import/destination.h"
#include "import/table/file.h"

namespace fabtrack::importing {

// Returns the name of `file` and the SHA-256 of its bytes.
absl::StatusOr<v1::ImportedFile> DescribeFile(const File& file);

// Advises how to put the present import in the place of import `earlier_id`. Once it is stored, a
// run with --replace would only add one more copy.
std::string HowToSupersede(int64_t earlier_id, bool dry_run);

class ImportRun {
 public:
  // Call it once the input has been checked, so that a refused file leaves no import behind.
  // `destination` must outlive the run.
  static absl::StatusOr<ImportRun> Start(const Destination& destination,
                                         const ImportDetails& details);

  // The `import_id` for each batch. It is 0 for a daemon of a version whose imports have no ids.
  int64_t id() const { return id_; }

  // Records the counts and times of `summary`, and sets its ids and adds the daemon's warnings.
  // Call it once every batch is acked. Only now does a replacement count, and the import that it
  // replaces cease to.
  absl::Status Finish(v1::ImportSummary& summary) const;

  // Returns `error` with a line that says what counts now, for a run that will not be finished.
  absl::Status CutShort(const absl::Status& error) const;

 private:
  ImportRun(const Destination& destination, int64_t id, int64_t replaced_id)
      : destination_(&destination), id_(id), replaced_id_(replaced_id) {}

  const Destination* destination_;
  int64_t id_;
  int64_t replaced_id_;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_IMPORT_RUN_H_
