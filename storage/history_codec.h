// Encodes and decodes the binary columns of the history tables.
//
// Each encoding depends only on its value, not on how many parts the tool had when it was written.
// So a rebuild gives the same bytes, and rows can be checked by comparing them. A decoder checks
// what it reads against `tool`, and returns DATA_LOSS if the bytes are damaged.

#ifndef FABTRACK_STORAGE_HISTORY_CODEC_H_
#define FABTRACK_STORAGE_HISTORY_CODEC_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/e10/catalog.h"
#include "core/e10/tool_state.h"
#include "core/e10/totals.h"

namespace fabtrack::storage {

// Returns a DATA_LOSS error which says that `what` is damaged and that a rebuild mends it.
absl::Status DamagedHistories(absl::string_view what);

// A page's inputs: the reports, definitions and amendments in its stretch of the timeline.
std::string EncodeInputs(absl::Span<const e10::Input> inputs);
absl::StatusOr<std::vector<e10::Input>> DecodeInputs(absl::string_view bytes,
                                                     const e10::Tool& tool);

// A page's checkpoint: the state of the tool at the page's start.
std::string EncodeCheckpoint(const e10::ToolState& state);
absl::StatusOr<e10::ToolState> DecodeCheckpoint(absl::string_view bytes, const e10::Tool& tool);

// The totals of a block. Returns an empty string if they are all zero.
std::string EncodeTotals(const e10::ToolTotals& totals);

// Adds `sign` times the stored totals to `sum`, which has an entry for each part of `tool`.
absl::Status AddEncodedTotals(absl::string_view bytes, const e10::Tool& tool, int sign,
                              e10::ToolTotals& sum);

// The time of each part's latest event, or kBeginningOfTime.
std::string EncodeLastHeard(const std::vector<Micros>& times);
absl::StatusOr<std::vector<Micros>> DecodeLastHeard(absl::string_view bytes, const e10::Tool& tool);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_HISTORY_CODEC_H_
