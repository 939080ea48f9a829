// The decoders of fabtrack-gem. The input of `items` is the body of a SECS-II message, and that of
// `frames` is all that one side of an HSMS connection sends.

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "clients/gem/hsms/frame.h"
#include "clients/gem/secs/codec.h"
#include "clients/gem/secs/sml.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

// It is small, so that inputs can reach the frames after one that is too long.
constexpr size_t kFuzzedFrameLimit = 300;

void RequireOneLine(const std::string& text) {
  Require(std::all_of(text.begin(), text.end(), absl::ascii_isprint), "a trace is printable");
}

void CheckAccessors(const secs::Item& item) {
  if (item.AsInteger())
    Require(item.AsKey() && item.AsNumber(), "an integer is a key and a number");
  if (item.AsText()) Require(item.AsKey().has_value(), "a text is a key");
  Require(!item.NumberAt(item.size()), "nothing lies past the end");
  for (const secs::Item& child : item.children()) CheckAccessors(child);
}

// A refused frame is an empty entry.
std::vector<std::optional<hsms::Frame>> ReadFrames(const std::string& input, size_t piece_size) {
  hsms::FrameReader reader(kFuzzedFrameLimit);
  std::vector<std::optional<hsms::Frame>> frames;
  for (size_t offset = 0; offset < input.size(); offset += piece_size) {
    reader.Append(absl::string_view(input).substr(offset, piece_size));
    for (auto next = reader.Next(); !next.ok() || next->has_value(); next = reader.Next()) {
      frames.push_back(next.ok() ? *next : std::optional<hsms::Frame>());
    }
  }
  return frames;
}

}  // namespace

bool FuzzItems(const std::string& input) {
  const absl::StatusOr<secs::Item> item = secs::DecodeItem(input);
  if (!item.ok()) {
    Require(absl::IsInvalidArgument(item.status()), "a bad item is INVALID_ARGUMENT");
    return false;
  }
  std::string bytes;
  secs::AppendItem(*item, bytes);
  Require(bytes.size() <= input.size(), "an item is written in the fewest bytes");
  const absl::StatusOr<secs::Item> again = secs::DecodeItem(bytes);
  Require(again.ok() && *again == *item, "an item reads back as it was written");
  CheckAccessors(*item);
  RequireOneLine(secs::ToSml(*item));
  return true;
}

bool FuzzFrames(const std::string& input) {
  const std::vector<std::optional<hsms::Frame>> frames = ReadFrames(input, input.size());
  Require(ReadFrames(input, 1) == frames && ReadFrames(input, 13) == frames,
          "the frames are the same however the bytes are split");
  std::string bytes;
  for (const std::optional<hsms::Frame>& frame : frames) {
    if (!frame) return false;
    RequireOneLine(hsms::Describe(*frame));
    bytes += hsms::EncodeFrame(*frame);
  }
  Require(input.starts_with(bytes), "frames are written as they were read");
  return bytes == input;
}

}  // namespace fabtrack::fuzz
