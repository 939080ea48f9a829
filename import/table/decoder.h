// Converts text from a file's encoding, such as UTF-16 or Big5, to UTF-8, using iconv.

#ifndef FABTRACK_IMPORT_TABLE_DECODER_H_
#define FABTRACK_IMPORT_TABLE_DECODER_H_

#include <iconv.h>

#include <memory>
#include <string>
#include <string_view>
#include <type_traits>

#include "absl/status/statusor.h"

namespace fabtrack::importing {

// Converts one stream of bytes, piece by piece. A piece may end in the middle of a character.
class Decoder {
 public:
  // Returns INVALID_ARGUMENT unless iconv knows the name `encoding`. Shift JIS, EUC-KR, GB2312 and
  // Latin-1 are read as their Windows supersets, which is what such files really have.
  static absl::StatusOr<Decoder> For(const std::string& encoding);

  // Removes whole characters from `bytes` and appends them to `text` in UTF-8. An incomplete last
  // character stays in `bytes`, for the caller to append the next piece to. At bytes that are not
  // valid in the encoding it returns false, having converted what came before.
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
