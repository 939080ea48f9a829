#include "clients/gem/hsms/frame.h"

#include <algorithm>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "clients/gem/secs/big_endian.h"
#include "clients/gem/secs/codec.h"
#include "clients/gem/secs/sml.h"
#include "core/base/text.h"

namespace fabtrack::hsms {
namespace {

constexpr size_t kLengthBytes = 4;

// A reader gives back a larger buffer after use, so that one large frame does not cost for good.
constexpr size_t kKeptBufferBytes = size_t{16} << 10;

template <typename Unsigned>
Unsigned ReadBigEndian(absl::string_view bytes, size_t offset) {
  uint32_t value = 0;
  for (const char byte : bytes.substr(offset, sizeof(Unsigned))) {
    value = (value << 8) | static_cast<uint8_t>(byte);
  }
  return static_cast<Unsigned>(value);
}

// `bytes` starts with a whole header.
Header ReadHeader(absl::string_view bytes) {
  return {.session_id = ReadBigEndian<uint16_t>(bytes, 0),
          .byte2 = ReadBigEndian<uint8_t>(bytes, 2),
          .byte3 = ReadBigEndian<uint8_t>(bytes, 3),
          .presentation = ReadBigEndian<uint8_t>(bytes, 4),
          .type = static_cast<FrameType>(ReadBigEndian<uint8_t>(bytes, 5)),
          .system_bytes = ReadBigEndian<uint32_t>(bytes, 6)};
}

}  // namespace

Frame DataFrame(const secs::Message& message, uint16_t device_id, uint32_t system_bytes) {
  Frame frame = {
      .header = {.session_id = device_id,
                 .byte2 = static_cast<uint8_t>(message.stream | (message.wants_reply ? 0x80 : 0)),
                 .byte3 = static_cast<uint8_t>(message.function),
                 .system_bytes = system_bytes}};
  if (message.body) secs::AppendItem(*message.body, frame.body);
  return frame;
}

Frame ControlFrame(FrameType type, uint32_t system_bytes, uint8_t status) {
  return {.header = {.byte3 = status, .type = type, .system_bytes = system_bytes}};
}

absl::StatusOr<secs::Message> DecodeMessage(const Frame& frame) {
  secs::Message message = {.stream = frame.header.stream(),
                           .function = frame.header.function(),
                           .wants_reply = frame.header.wants_reply()};
  if (frame.body.empty()) return message;
  absl::StatusOr<secs::Item> body = secs::DecodeItem(frame.body);
  if (!body.ok()) return At(absl::StrCat(message.name(), " is malformed"), body.status());
  message.body = *std::move(body);
  return message;
}

std::string EncodeHeader(const Header& header) {
  std::string bytes;
  secs::AppendBigEndian(header.session_id, 2, bytes);
  secs::AppendBigEndian(header.byte2, 1, bytes);
  secs::AppendBigEndian(header.byte3, 1, bytes);
  secs::AppendBigEndian(header.presentation, 1, bytes);
  secs::AppendBigEndian(static_cast<size_t>(header.type), 1, bytes);
  secs::AppendBigEndian(header.system_bytes, 4, bytes);
  return bytes;
}

std::optional<Header> DecodeHeader(absl::string_view bytes) {
  if (bytes.size() != kHeaderBytes) return std::nullopt;
  return ReadHeader(bytes);
}

std::string EncodeFrame(const Frame& frame) {
  std::string bytes;
  secs::AppendBigEndian(kHeaderBytes + frame.body.size(), kLengthBytes, bytes);
  absl::StrAppend(&bytes, EncodeHeader(frame.header), frame.body);
  return bytes;
}

std::string Describe(const Frame& frame) {
  const Header& header = frame.header;
  if (header.presentation != 0) return absl::StrCat("a frame of PType ", int{header.presentation});
  const int code = header.byte3;
  switch (header.type) {
    case FrameType::kData: {
      const absl::StatusOr<secs::Message> message = DecodeMessage(frame);
      return message.ok() ? secs::ToSml(*message) : std::string(message.status().message());
    }
    case FrameType::kSelectRequest:
      return "Select.req";
    case FrameType::kSelectResponse:
      return absl::StrCat("Select.rsp status ", code);
    case FrameType::kDeselectRequest:
      return "Deselect.req";
    case FrameType::kDeselectResponse:
      return absl::StrCat("Deselect.rsp status ", code);
    case FrameType::kLinktestRequest:
      return "Linktest.req";
    case FrameType::kLinktestResponse:
      return "Linktest.rsp";
    case FrameType::kReject:
      return absl::StrCat("Reject.req of ", header.byte2 == 0 ? "data" : "a control frame",
                          ", reason ", code);
    case FrameType::kSeparate:
      return "Separate.req";
  }
  return absl::StrCat("a frame of SType ", static_cast<int>(header.type));
}

void FrameReader::Append(absl::string_view bytes) {
  const size_t skipped = std::min(bytes_to_skip_, bytes.size());
  bytes_to_skip_ -= skipped;
  buffer_.append(bytes.data() + skipped, bytes.size() - skipped);
}

absl::StatusOr<std::optional<Frame>> FrameReader::Next() {
  const absl::string_view unread = absl::string_view(buffer_).substr(start_);
  if (unread.size() >= kLengthBytes) {
    const size_t length = ReadBigEndian<uint32_t>(unread, 0);
    const absl::string_view present = unread.substr(kLengthBytes, length);
    if (length < kHeaderBytes || length > max_frame_bytes_) {
      start_ += kLengthBytes + present.size();
      bytes_to_skip_ = length - present.size();
      const std::string start = absl::StrCat("a frame announces ", length, " bytes");
      if (length < kHeaderBytes) {
        return absl::InvalidArgumentError(absl::StrCat(start, ", too few for its header"));
      }
      return absl::ResourceExhaustedError(absl::StrCat(start, "; the limit is ", max_frame_bytes_,
                                                       ", and the peer may not speak HSMS"));
    }
    if (present.size() == length) {
      start_ += kLengthBytes + length;
      return std::optional<Frame>(
          Frame{.header = ReadHeader(present), .body = std::string(present.substr(kHeaderBytes))});
    }
  }
  if (start_ > 0) {
    buffer_.erase(0, std::exchange(start_, 0));
    if (buffer_.capacity() > kKeptBufferBytes) buffer_.shrink_to_fit();
  }
  return std::optional<Frame>();
}

}  // namespace fabtrack::hsms
