// Reads a text file line by line and converts it to UTF-8, without holding all of it in memory. The
// readers of CSV and JSON Lines are built on it.

#ifndef FABTRACK_IMPORT_TABLE_LINE_READER_H_
#define FABTRACK_IMPORT_TABLE_LINE_READER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "import/table/decoder.h"
#include "import/table/file.h"

namespace fabtrack::importing {

inline constexpr size_t kMaxLineBytes = size_t{1} << 20;

// Gives lines as valid UTF-8, whether they end in LF, CR LF or CR.
class LineReader {
 public:
  // `encoding` is a name that iconv knows. `file` must outlive the reader.
  static absl::StatusOr<LineReader> Open(const File& file, const std::string& encoding);

  // Returns the next line without its line end, or nullopt after the last. The view is valid until
  // the next call. A line over kMaxLineBytes is an error, as are bytes that the encoding lacks.
  absl::StatusOr<std::optional<std::string_view>> Next();

  // The number of the line that Next last returned. The first line is 1.
  int64_t line() const { return line_; }
  const File& file() const { return *file_; }

 private:
  LineReader(const File& file, std::string encoding, Decoder decoder)
      : file_(&file), encoding_(std::move(encoding)), decoder_(std::move(decoder)) {}

  absl::Status Refill();
  void UnifyLineEnds(size_t from);

  const File* file_;
  std::string encoding_;
  Decoder decoder_;
  int64_t file_offset_ = 0;
  std::string undecoded_;
  std::string text_;
  size_t position_ = 0;
  bool after_carriage_return_ = false;
  int64_t line_ = 0;
};

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_LINE_READER_H_
