// Conversion to UTF-8.

#ifndef FABTRACK_IMPORT_TABLE_DECODER_H_
#define FABTRACK_IMPORT_TABLE_DECODER_H_

#include <iconv.h>

#include <memory>
#include <string>
#include <string_view>
#include <type_traits>

#include "absl/status/statusor.h"

namespace fabtrack::importing {

// Converts a stream of bytes, piece by piece.
class Decoder {
 public:
  // `encoding` is a name that iconv knows.
  static absl::StatusOr<Decoder> For(const std::string& encoding);

  // Moves whole characters from `bytes` to `text`, leaving one that the next piece completes.
  // Returns false, having converted what came before, at bytes that the encoding does not have.
  bool Decode(std::string& bytes, std::string& text);

 private:
  struct Closer {
    void operator()(iconv_t converter) const { iconv_close(converter); }
  };

  std::unique_ptr<std::remove_pointer_t<iconv_t>, Closer> converter_;
  bool from_utf8_ = false;
};

bool IsWellFormedUtf8(std::string_view bytes);

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_TABLE_DECODER_H_
