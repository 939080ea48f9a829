#include "import/table/line_reader.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::importing {
namespace {

constexpr size_t kChunkBytes = size_t{1} << 16;
constexpr std::string_view kByteOrderMark = "\uFEFF";

}  // namespace

absl::StatusOr<LineReader> LineReader::Open(const File& file, const std::string& encoding) {
  ASSIGN_OR_RETURN(Decoder decoder, Decoder::For(encoding));
  return LineReader(file, encoding, std::move(decoder));
}

absl::StatusOr<std::optional<std::string_view>> LineReader::Next() {
  size_t end = std::string_view(text_).find('\n', position_);
  while (end == std::string::npos && file_offset_ < file_->size() &&
         text_.size() - position_ <= kMaxLineBytes) {
    RETURN_IF_ERROR(Refill());
    end = text_.find('\n');
  }
  if (position_ >= text_.size()) return std::nullopt;

  std::string_view line = std::string_view(text_).substr(position_, end - position_);
  position_ += line.size() + 1;
  ++line_;
  if (line.size() > kMaxLineBytes) {
    return file_->ErrorAt(line_,
                          "the line is longer than 1 MiB; put each row on a line of its own");
  }
  // Files that were joined end to end have byte-order marks in the middle too.
  if (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
  return line;
}

absl::Status LineReader::Refill() {
  text_.erase(0, position_);
  position_ = 0;
  RETURN_IF_ERROR(file_->Read(file_offset_, kChunkBytes, undecoded_));
  file_offset_ += kChunkBytes;

  const size_t old_size = text_.size();
  const bool valid = decoder_.Decode(undecoded_, text_);
  UnifyLineEnds(old_size);
  const bool ends_within_character = file_offset_ >= file_->size() && !undecoded_.empty();
  if (valid && !ends_within_character) return absl::OkStatus();
  return file_->ErrorAt(line_ + 1 + std::ranges::count(text_, '\n'),
                        absl::StrCat("the line has bytes that are not ", encoding_,
                                     "; retype it, or name the file's encoding with --encoding"));
}

void LineReader::UnifyLineEnds(size_t from) {
  if (!after_carriage_return_ && text_.find('\r', from) == std::string::npos) return;
  size_t kept = from;
  for (const char c : std::string_view(text_).substr(from)) {
    if (c != '\n' || !after_carriage_return_) text_[kept++] = c == '\r' ? '\n' : c;
    after_carriage_return_ = c == '\r';
  }
  text_.resize(kept);
}

}  // namespace fabtrack::importing
