#include "storage/blocks.h"

#include <string>
#include <utility>

#include "core/base/status_macros.h"
#include "storage/history_codec.h"

namespace fabtrack::storage {
namespace {

// The length of a block of level 1 or higher. Changing it changes the file format.
constexpr Micros SpanOf(int level) { return Micros{1} << (36 + (3 * level)); }

constexpr Micros BlockStart(int level, Micros time) {
  const Micros offset = time % SpanOf(level);
  return time - (offset < 0 ? offset + SpanOf(level) : offset);
}

absl::Status AddRows(Connection& connection, const e10::Tool& tool, int level, Period starts,
                     int sign, e10::ToolTotals& sum) {
  if (starts.empty()) return absl::OkStatus();
  return connection.ForEachRow(
      "SELECT totals FROM block WHERE tool = ? AND level = ? AND start_us >= ? AND start_us < ?",
      {tool.id, level, starts.from, starts.to},
      [&](const Cursor& row) { return AddEncodedTotals(row.Bytes(0), tool, sign, sum); });
}

}  // namespace

// Takes the two ends from the small blocks, and leaves the middle to the next larger ones.
absl::Status AddBlocks(Connection& connection, const e10::Tool& tool, Period starts,
                       e10::ToolTotals& sum) {
  int level = 0;
  for (; level < kBlockLevels; ++level) {
    const Period middle = {BlockStart(level + 1, starts.from + SpanOf(level + 1) - 1),
                           BlockStart(level + 1, starts.to)};
    if (middle.empty()) break;
    RETURN_IF_ERROR(AddRows(connection, tool, level, {starts.from, middle.from}, +1, sum));
    RETURN_IF_ERROR(AddRows(connection, tool, level, {middle.to, starts.to}, +1, sum));
    starts = middle;
  }
  return AddRows(connection, tool, level, starts, +1, sum);
}

absl::Status BlockUpdate::SetPage(Micros start, const e10::ToolTotals& totals) {
  e10::ToolTotals change = totals;
  RETURN_IF_ERROR(AddRows(*connection_, *tool_, 0, {start, start + 1}, -1, change));
  Write(0, start, totals);
  for (int level = 1; level <= kBlockLevels; ++level) {
    OpenBlock& block = open_[level - 1];
    const Micros block_start = BlockStart(level, start);
    if (block.totals.empty() || block.start != block_start) {
      if (!block.totals.empty()) Write(level, block.start, block.totals);
      block.start = block_start;
      block.totals.assign(totals.size(), {});
      RETURN_IF_ERROR(
          AddRows(*connection_, *tool_, level, {block_start, block_start + 1}, +1, block.totals));
    }
    e10::Accumulate(change, +1, block.totals);
  }
  return absl::OkStatus();
}

void BlockUpdate::Finish() {
  for (int level = 1; level <= kBlockLevels; ++level) {
    const OpenBlock& block = open_[level - 1];
    if (!block.totals.empty()) Write(level, block.start, block.totals);
  }
}

void BlockUpdate::Write(int level, Micros start, const e10::ToolTotals& totals) {
  if (std::string bytes = EncodeTotals(totals); bytes.empty()) {
    writes_->Add("DELETE FROM block WHERE tool = ? AND level = ? AND start_us = ?", tool_->id,
                 level, start);
  } else {
    writes_->Add("REPLACE INTO block (tool, level, start_us, totals) VALUES (?, ?, ?, ?)",
                 tool_->id, level, start, Blob{std::move(bytes)});
  }
}

}  // namespace fabtrack::storage
