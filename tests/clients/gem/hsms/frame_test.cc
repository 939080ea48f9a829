#include "clients/gem/hsms/frame.h"

#include <cstdlib>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "gtest/gtest.h"
#include "tests/clients/gem/support/sml_reader.h"
#include "tests/support/files.h"
#include "tests/support/value.h"

namespace fabtrack::hsms {
namespace {

std::vector<Frame> FramesInPieces(const std::string& bytes, size_t piece_size) {
  FrameReader reader;
  std::vector<Frame> frames;
  for (size_t offset = 0; offset < bytes.size(); offset += piece_size) {
    reader.Append(bytes.substr(offset, piece_size));
    while (std::optional<Frame> frame = test::Require(reader.Next())) frames.push_back(*frame);
  }
  EXPECT_FALSE(reader.is_within_frame());
  return frames;
}

// The frame that a row of the vectors describes.
Frame FrameOfVector(const std::string& words) {
  if (absl::StartsWith(words, "Reject")) {
    return ControlFrame(FrameType::kReject, /*system_bytes=*/3, /*status=*/4);
  }
  const std::map<std::string, Frame> control = {
      {"Select.req", ControlFrame(FrameType::kSelectRequest, 1)},
      {"Select.rsp status 0", ControlFrame(FrameType::kSelectResponse, 1)},
      {"Linktest.req", ControlFrame(FrameType::kLinktestRequest, 2)},
      {"Linktest.rsp", ControlFrame(FrameType::kLinktestResponse, 2)},
      {"Separate.req", ControlFrame(FrameType::kSeparate, 4)}};
  if (control.contains(words)) return control.at(words);
  return DataFrame(test::ReadSml(words), /*device_id=*/1, /*system_bytes=*/5);
}

TEST(HsmsFrameTest, TheFramesOfOtherLibrariesAreReadAndWrittenAlike) {
  const char* data = std::getenv("FABTRACK_REFERENCE_DATA");
  if (data == nullptr) GTEST_SKIP() << "FABTRACK_REFERENCE_DATA is not set";
  const std::string table = test::ReadFile(absl::StrCat(data, "/secs/vectors.tsv"));
  const std::vector<std::string> lines = absl::StrSplit(table, '\n', absl::SkipEmpty());
  ASSERT_GT(lines.size(), 20U);
  for (size_t i = 1; i < lines.size(); ++i) {
    const std::vector<std::string> cells = absl::StrSplit(lines[i], '\t');
    SCOPED_TRACE(cells.at(0));
    const std::string words = absl::StrReplaceAll(
        cells.at(0), {{"256 times x", absl::StrCat("\"", std::string(256, 'x'), "\"")}});
    const std::string& hex = cells.at(2);

    const std::vector<Frame> frames = FramesInPieces(absl::HexStringToBytes(hex), hex.size());
    ASSERT_EQ(frames.size(), 1U);
    EXPECT_EQ(Describe(frames[0]), words);
    if (frames[0].header.is_data()) {
      const Frame again = DataFrame(test::Require(DecodeMessage(frames[0])), 1, 5);
      EXPECT_EQ(absl::BytesToHexString(EncodeFrame(again)), hex);
    }
    // The libraries differ on true, which is 01 or FF. We write 01.
    EXPECT_EQ(absl::BytesToHexString(EncodeFrame(FrameOfVector(words))),
              absl::StrReplaceAll(hex, {{"2501ff", "250101"}}));
  }
}

TEST(HsmsFrameTest, AHeaderHasTheLayoutOfTheStandard) {
  const Frame frame = DataFrame(test::ReadSml("S6F11 W <L>"), 0x0102, 0xA1B2C3D4);
  EXPECT_EQ(absl::BytesToHexString(EncodeFrame(frame)), "0000000c0102860b0000a1b2c3d40100");
  EXPECT_EQ(DecodeHeader(EncodeHeader(frame.header)), frame.header);
  EXPECT_FALSE(DecodeHeader("short").has_value());
}

TEST(HsmsFrameTest, Bit15IsNoPartOfTheDeviceId) {
  EXPECT_EQ(Header{.session_id = 0x8005}.device_id(), 5);
}

TEST(HsmsFrameTest, FramesAreFoundHoweverTheBytesAreSplit) {
  const std::vector<Frame> frames = {ControlFrame(FrameType::kSelectRequest, 1),
                                     DataFrame(test::ReadSml("S1F13 W <L <A \"EQ\">>"), 0, 2),
                                     DataFrame(test::ReadSml("S1F1 W"), 0, 3)};
  std::string bytes;
  for (const Frame& frame : frames) bytes += EncodeFrame(frame);
  for (size_t piece_size = 1; piece_size <= bytes.size(); ++piece_size) {
    EXPECT_EQ(FramesInPieces(bytes, piece_size), frames) << piece_size;
  }
}

TEST(HsmsFrameTest, AnImpossibleLengthIsRefusedOnItsFourBytes) {
  const auto fault = [](const char* hex) {
    FrameReader reader;
    reader.Append(absl::HexStringToBytes(hex));
    return reader.Next().status();
  };
  EXPECT_EQ(fault("ffffffff"),
            absl::ResourceExhaustedError("a frame announces 4294967295 bytes; the limit is "
                                         "16777216, and the peer may not speak HSMS"));
  EXPECT_TRUE(absl::IsResourceExhausted(fault("01000001")));
  EXPECT_TRUE(fault("01000000").ok());
  EXPECT_TRUE(absl::IsInvalidArgument(fault("00000009")));
}

TEST(HsmsFrameTest, TheFramesAfterOneThatIsTooLongCanStillBeRead) {
  const Frame next = ControlFrame(FrameType::kLinktestRequest, 9);
  const std::string bytes = EncodeFrame({.body = std::string(100, 'x')}) + EncodeFrame(next);
  FrameReader reader(/*max_frame_bytes=*/50);
  reader.Append(bytes.substr(0, 30));
  EXPECT_FALSE(reader.Next().ok());
  EXPECT_FALSE(test::Require(reader.Next()).has_value());
  EXPECT_TRUE(reader.is_within_frame());
  reader.Append(bytes.substr(30));
  EXPECT_EQ(test::Require(reader.Next()), next);
}

}  // namespace
}  // namespace fabtrack::hsms
