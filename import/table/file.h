// A file that can be read more than once and at any offset, even if it came from a pipe. An import
// needs that, because it passes over its input several times: for the encoding, for the separator,
// and for the rows. Its errors name the file, and so can be shown to the user as they are.

#ifndef FABTRACK_IMPORT_TABLE_FILE_H_
#define FABTRACK_IMPORT_TABLE_FILE_H_

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace fabtrack::importing {

// An open file of fixed size: what is appended by others after it was opened is not seen, so every
// pass over it reads the same rows. It owns its descriptor, and can be moved but not copied.
class File {
 public:
  // Opens `path` for reading; "-" is standard input. That and other pipes are first read to their
  // end and copied to a temporary file.
  static absl::StatusOr<File> Open(const std::string& path);

  // Makes a file in memory that holds a copy of `bytes`. `name` is what messages call it.
  static absl::StatusOr<File> FromBytes(std::string name, std::string_view bytes);
  // An empty file in $TMPDIR that has no path, so that not even a crash leaves it behind.
  static absl::StatusOr<File> Temporary();

  // Returns what messages call the file at `path`.
  static std::string NameOf(const std::string& path) { return path == "-" ? "stdin" : path; }
  const std::string& name() const { return name_; }
  int64_t size() const { return size_; }
  int descriptor() const { return fileno(stream_.get()); }

  // Adds the `count` bytes at `offset` to `out`; fewer only where the file ends.
  absl::Status Read(int64_t offset, size_t count, std::string& out) const;

  // Writes `bytes` at the end. Use it only on a file from Temporary or FromBytes.
  absl::Status Append(std::string_view bytes);

  // Makes an INVALID_ARGUMENT error of the form "NAME:LINE: message".
  absl::Status ErrorAt(int64_t line, const std::string& message) const;

  // Makes an INVALID_ARGUMENT error of the form "NAME: message".
  absl::Status Error(const std::string& message) const;

 private:
  struct Closer {
    void operator()(std::FILE* stream) const { static_cast<void>(std::fclose(stream)); }
  };

  // Takes the result of a call that opens a descriptor or sets errno.
  static absl::StatusOr<File> Adopt(std::string name, int descriptor);
  absl::StatusOr<File> CopyPipe() const;

  std::string name_;
  std::unique_ptr<std::FILE, Closer> stream_;
  int64_t size_ = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_FILE_H_
