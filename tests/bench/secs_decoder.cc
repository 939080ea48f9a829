// The decoder of SECS-II items against that of secs4js, on the same bytes.

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "clients/gem/secs/codec.h"
#include "tests/bench/suites.h"
#include "tests/e2e/programs.h"
#include "tests/support/value.h"

namespace fabtrack::bench {
namespace {

// The body of an S6F11 with a time, ten states and ten readings.
secs::Item EventReportItem() {
  std::vector<secs::Item> values = {secs::Item::Ascii("2024030408000000")};
  for (uint8_t i = 0; i < 10; ++i) {
    values.push_back(secs::Item::U1(i));
    values.push_back(secs::Item::F8(i / 8.0));
  }
  const secs::Item report =
      secs::Item::List({secs::Item::U4(1), secs::Item::List(std::move(values))});
  return secs::Item::List({secs::Item::U4(1), secs::Item::U4(100), secs::Item::List({report})});
}

// The body of an S1F12.
secs::Item VariableListItem(uint32_t count) {
  std::vector<secs::Item> rows;
  for (uint32_t id = 0; id < count; ++id) {
    rows.push_back(secs::Item::List({secs::Item::U4(id),
                                     secs::Item::Ascii(absl::StrCat("ChamberPressure", id)),
                                     secs::Item::Ascii("mTorr")}));
  }
  return secs::Item::List(std::move(rows));
}

void CompareDecoders(Scoreboard& scoreboard, const std::string& what, const secs::Item& item,
                     int count) {
  std::string bytes;
  secs::AppendItem(item, bytes);
  const double ours = MedianSeconds(5, [&](int) {
    for (int i = 0; i < count; ++i) test::Require(secs::DecodeItem(bytes));
  });

  const e2e::ScratchFolder folder;
  const std::string script = FABTRACK_SOURCE_DIR "/tests/clients/gem/secs4js/decode_speed.mjs";
  const e2e::Outcome outcome = e2e::Process({"/usr/bin/env", "node", script,
                                             folder.Write("item", bytes), absl::StrCat(count)})
                                   .Wait();
  if (outcome.exit_code != 0) throw std::runtime_error(outcome.err);
  const double theirs = std::stod(outcome.out);
  scoreboard.Note(absl::StrCat("Decoding ", what, ", against secs4js"),
                  absl::StrCat(FormatSeconds(ours / count), " against ",
                               FormatSeconds(theirs / count), ", for ", bytes.size(), " bytes"),
                  theirs / ours, " times as fast");
}

}  // namespace

void BenchSecsDecoder(Scoreboard& scoreboard) {
  CompareDecoders(scoreboard, "an event report of 21 values", EventReportItem(), 50'000);
  CompareDecoders(scoreboard, "a list of 55,000 variables", VariableListItem(55'000), 5);
}

}  // namespace fabtrack::bench
