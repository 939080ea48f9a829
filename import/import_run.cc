#include "import/import_run.h"

#include <openssl/evp.h>

#include <array>
#include <cstddef>
#include <memory>
#include <string>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::importing {
namespace {

v1::ImportCounts CountsOf(const v1::ImportSummary& summary) {
  v1::ImportCounts counts;
  counts.set_rows_read(summary.rows_read());
  counts.set_rows_stored(summary.rows_stored() + summary.rows_tied());
  counts.set_rows_repeated(summary.rows_repeated());
  counts.set_rows_skipped(summary.rows_skipped());
  if (summary.has_first_time()) *counts.mutable_first_time() = summary.first_time();
  if (summary.has_last_time()) *counts.mutable_last_time() = summary.last_time();
  return counts;
}

}  // namespace

absl::StatusOr<v1::ImportedFile> DescribeFile(const File& file) {
  constexpr int64_t kChunkBytes = int64_t{1} << 20;
  const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> hash(EVP_MD_CTX_new(),
                                                                     EVP_MD_CTX_free);
  bool hashed = hash != nullptr && EVP_DigestInit_ex(hash.get(), EVP_sha256(), nullptr) == 1;
  std::string chunk;
  for (int64_t offset = 0; hashed && offset < file.size(); offset += kChunkBytes) {
    chunk.clear();
    RETURN_IF_ERROR(file.Read(offset, kChunkBytes, chunk));
    hashed = EVP_DigestUpdate(hash.get(), chunk.data(), chunk.size()) == 1;
  }
  std::array<unsigned char, 32> digest = {};
  if (!hashed || EVP_DigestFinal_ex(hash.get(), digest.data(), nullptr) != 1) {
    return absl::InternalError(file.name() + ": OpenSSL cannot work out its SHA-256");
  }
  v1::ImportedFile described;
  described.set_name(file.name());
  described.set_sha256(absl::BytesToHexString(std::string(digest.begin(), digest.end())));
  return described;
}

std::string HowToSupersede(int64_t earlier_id, bool dry_run) {
  if (dry_run) return absl::StrCat("import it with --replace ", earlier_id);
  return absl::StrCat("run `fabtrack retract --import ", earlier_id,
                      " --why ...`; next time, --replace ", earlier_id, " does both in one step");
}

absl::StatusOr<ImportRun> ImportRun::Start(const Destination& destination,
                                           const ImportDetails& details) {
  const absl::StatusOr<int64_t> id = destination.Start(details);
  if (absl::IsUnimplemented(id.status()) && details.replaced_import_id == 0) {
    return ImportRun(destination, 0, 0);
  }
  RETURN_IF_ERROR(id.status());
  return ImportRun(destination, *id, details.replaced_import_id);
}

absl::Status ImportRun::Finish(v1::ImportSummary& summary) const {
  if (id_ == 0) {
    summary.add_warnings("the daemon is of an earlier version, so this import has no id");
    return absl::OkStatus();
  }
  v1::FinishImportRequest request;
  request.set_id(id_);
  *request.mutable_counts() = CountsOf(summary);
  const absl::StatusOr<v1::FinishImportResponse> response = destination_->Finish(request);
  const absl::Status& finished = response.status();
  if (absl::IsUnavailable(finished)) {
    return {finished.code(),
            absl::StrCat(finished.message(), "\nAll was sent, but it is not known whether import ",
                         id_, " was finished; `fabtrack imports` tells.")};
  }
  if (!finished.ok()) return CutShort(finished);
  for (const v1::Warning& warning : response->warnings()) summary.add_warnings(warning.message());
  summary.set_import_id(id_);
  summary.set_replaced_import_id(replaced_id_);
  return absl::OkStatus();
}

absl::Status ImportRun::CutShort(const absl::Status& error) const {
  if (id_ == 0) return error;
  const std::string outcome =
      replaced_id_ == 0
          ? absl::StrCat("What import ", id_, " has stored counts; `fabtrack retract --import ",
                         id_, "` withdraws it.")
          : absl::StrCat("Import ", replaced_id_, " was not replaced, and no figure has changed.");
  return {error.code(), absl::StrCat(error.message(), "\n", outcome)};
}

}  // namespace fabtrack::importing
