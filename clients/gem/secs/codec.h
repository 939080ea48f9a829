// Turns SECS-II items into bytes and back. An item is a format byte, a length of one to three
// bytes, and its data. The length counts bytes, but children for a list.

#ifndef FABTRACK_CLIENTS_GEM_SECS_CODEC_H_
#define FABTRACK_CLIENTS_GEM_SECS_CODEC_H_

#include <cstddef>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "clients/gem/secs/item.h"

namespace fabtrack::secs {

// How many lists may enclose each other.
inline constexpr int kMaxDepth = 64;

// How many items one message may have, counting lists and their children.
inline constexpr size_t kMaxItems = 1'000'000;

// The most that three length bytes can say.
inline constexpr size_t kMaxItemLength = 0xFF'FFFF;

// Appends the shortest encoding of `item`, no part of which may be longer than kMaxItemLength.
void AppendItem(const Item& item, std::string& bytes);

// `bytes` must be exactly one item. Needless length bytes and unknown formats are accepted. Any
// fault is INVALID_ARGUMENT and names its offset. A limit is checked before memory is taken.
absl::StatusOr<Item> DecodeItem(absl::string_view bytes);

}  // namespace fabtrack::secs

#endif  // FABTRACK_CLIENTS_GEM_SECS_CODEC_H_
