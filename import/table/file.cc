#include "import/table/file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::importing {
namespace {

std::string LastError() { return std::generic_category().message(errno); }

}  // namespace

absl::StatusOr<File> File::Adopt(std::string name, int descriptor) {
  File file;
  file.name_ = std::move(name);
  if (descriptor >= 0) file.stream_.reset(fdopen(descriptor, "r"));
  if (file.stream_ == nullptr) return file.Error("cannot open it: " + LastError());
  return file;
}

absl::StatusOr<File> File::Open(const std::string& path) {
  if (path == "-") {
    ASSIGN_OR_RETURN(const File input, Adopt(NameOf(path), dup(STDIN_FILENO)));
    return input.CopyPipe();
  }
  ASSIGN_OR_RETURN(File file, Adopt(path, open(path.c_str(), O_RDONLY | O_CLOEXEC)));
  struct stat facts = {};
  if (fstat(file.descriptor(), &facts) != 0 || !S_ISREG(facts.st_mode)) return file.CopyPipe();
  file.size_ = facts.st_size;
  return file;
}

absl::StatusOr<File> File::FromBytes(std::string name, std::string_view bytes) {
  ASSIGN_OR_RETURN(File file, Adopt(std::move(name), memfd_create("fabtrack", MFD_CLOEXEC)));
  RETURN_IF_ERROR(file.Append(bytes));
  return file;
}

absl::StatusOr<File> File::Temporary() {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  if (error) return absl::FailedPreconditionError("TMPDIR must name a folder: " + error.message());
  std::string path = folder / "fabtrack-XXXXXX";
  std::string name = absl::StrCat("a temporary file in ", folder.string(), " (see TMPDIR)");
  ASSIGN_OR_RETURN(File file, Adopt(std::move(name), mkostemp(path.data(), O_CLOEXEC)));
  unlink(path.c_str());
  return file;
}

absl::StatusOr<File> File::CopyPipe() const {
  ASSIGN_OR_RETURN(File copy, Temporary());
  std::string chunk(size_t{1} << 16, '\0');
  while (const size_t count = std::fread(chunk.data(), 1, chunk.size(), stream_.get())) {
    RETURN_IF_ERROR(copy.Append({chunk.data(), count}));
  }
  if (std::ferror(stream_.get()) != 0) return Error("cannot read it: " + LastError());
  copy.name_ = name_;
  return copy;
}

absl::Status File::Read(int64_t offset, size_t count, std::string& out) const {
  size_t left = std::min(count, static_cast<size_t>(std::max<int64_t>(size_ - offset, 0)));
  out.resize(out.size() + left);
  while (left > 0) {
    const ssize_t got = pread(descriptor(), &out[out.size() - left], left, offset);
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) return Error("cannot read it: " + LastError());
    if (got == 0) return Error("it shrank while it was being read; import a finished copy");
    offset += got;
    left -= static_cast<size_t>(got);
  }
  return absl::OkStatus();
}

absl::Status File::Append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor(), bytes.data(), bytes.size(), size_);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) return Error("cannot write it: " + LastError());
    size_ += written;
    bytes.remove_prefix(static_cast<size_t>(written));
  }
  return absl::OkStatus();
}

absl::Status File::ErrorAt(int64_t line, const std::string& message) const {
  return absl::InvalidArgumentError(absl::StrCat(name_, ":", line, ": ", message));
}

absl::Status File::Error(const std::string& message) const {
  return absl::InvalidArgumentError(absl::StrCat(name_, ": ", message));
}

}  // namespace fabtrack::importing
