#include "import/entity_names.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/ascii.h"

namespace fabtrack::importing {

absl::StatusOr<uint32_t> EntityNames::NumberOf(const std::string& name) {
  constexpr size_t kMaxNames = 1'000'000;
  constexpr size_t kMaxNameBytes = size_t{64} << 20;

  folded_ = name;
  absl::AsciiStrToLower(&folded_);
  const auto [entry, is_new] = numbers_by_folded_name_.try_emplace(folded_, names_.size());
  if (!is_new) return entry->second;
  names_.push_back(name);
  name_bytes_ += name.size();
  if (names_.size() > kMaxNames || name_bytes_ > kMaxNameBytes) {
    return absl::FailedPreconditionError(
        "there are over a million entities, or 64 MiB of their names; check the entity column");
  }
  return entry->second;
}

std::vector<uint32_t> EntityNames::Ranks() const {
  std::vector<std::pair<std::string_view, uint32_t>> sorted(numbers_by_folded_name_.begin(),
                                                            numbers_by_folded_name_.end());
  std::ranges::sort(sorted);
  std::vector<uint32_t> ranks(sorted.size());
  for (uint32_t rank = 0; const auto& [name, number] : sorted) ranks[number] = rank++;
  return ranks;
}

}  // namespace fabtrack::importing
