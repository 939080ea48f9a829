#include "clients/gem/secs/codec.h"

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "clients/gem/secs/big_endian.h"
#include "core/base/status_macros.h"

namespace fabtrack::secs {
namespace {

// A format byte and one length byte.
constexpr size_t kSmallestItemBytes = 2;

absl::Status FaultAt(size_t offset, const auto&... words) {
  return absl::InvalidArgumentError(absl::StrCat("byte ", offset, ": ", words...));
}

class ItemReader {
 public:
  explicit ItemReader(absl::string_view bytes) : bytes_(bytes) {}

  // `depth` is the count of lists around the item.
  absl::Status Read(int depth, Item& item) {
    const size_t start = offset_;
    if (bytes_left() == 0) return FaultAt(start, "an item is missing");
    const uint8_t format_byte = TakeByte();
    const size_t length_bytes = format_byte & 3U;
    if (length_bytes == 0) return FaultAt(start, "an item has no length bytes");
    if (length_bytes > bytes_left()) return FaultAt(start, "an item's length is cut short");
    size_t length = 0;
    for (size_t i = 0; i < length_bytes; ++i) length = (length << 8) | TakeByte();

    const auto format = static_cast<Format>(format_byte >> 2);
    if (format == Format::kList) return ReadList(start, length, depth, item);
    if (length > bytes_left()) {
      return FaultAt(start, "an item announces ", length, " bytes, but ", bytes_left(), " follow");
    }
    if (length % ElementBytes(format) != 0) {
      return FaultAt(start, "an item of type ", FormatName(format), " cannot have ", length,
                     " bytes");
    }
    item = Item::Raw(format, std::string(bytes_.substr(offset_, length)));
    offset_ += length;
    return absl::OkStatus();
  }

  absl::Status CheckEnd() const {
    return bytes_left() == 0 ? absl::OkStatus() : FaultAt(offset_, "more follows the one item");
  }

 private:
  absl::Status ReadList(size_t start, size_t count, int depth, Item& item) {
    if (depth == kMaxDepth) return FaultAt(start, "lists are nested over ", kMaxDepth, " deep");
    if (count > bytes_left() / kSmallestItemBytes) {
      return FaultAt(start, "a list announces ", count, " items, but ", bytes_left(),
                     " bytes follow");
    }
    item_count_ += count;
    if (item_count_ > kMaxItems) return FaultAt(start, "there are over ", kMaxItems, " items");
    std::vector<Item> children(count);
    for (Item& child : children) RETURN_IF_ERROR(Read(depth + 1, child));
    item = Item::List(std::move(children));
    return absl::OkStatus();
  }

  size_t bytes_left() const { return bytes_.size() - offset_; }
  uint8_t TakeByte() { return static_cast<uint8_t>(bytes_[offset_++]); }

  absl::string_view bytes_;
  size_t offset_ = 0;
  size_t item_count_ = 1;  // It includes those that are announced and not yet read.
};

}  // namespace

void AppendItem(const Item& item, std::string& bytes) {
  const size_t length = item.is_list() ? item.size() : item.data().size();
  const size_t length_bytes = 1 + (length > 0xFF ? 1 : 0) + (length > 0xFFFF ? 1 : 0);
  bytes.push_back(static_cast<char>((static_cast<size_t>(item.format()) << 2) | length_bytes));
  AppendBigEndian(length, length_bytes, bytes);
  bytes += item.data();
  for (const Item& child : item.children()) AppendItem(child, bytes);
}

absl::StatusOr<Item> DecodeItem(absl::string_view bytes) {
  ItemReader reader(bytes);
  Item item;
  RETURN_IF_ERROR(reader.Read(0, item));
  RETURN_IF_ERROR(reader.CheckEnd());
  return item;
}

}  // namespace fabtrack::secs
