#include "core/petri/rates.h"

#include <bit>

namespace fabtrack::petri {

void Rates::AddRow(std::vector<Entry>& entries) {
  std::ranges::sort(entries, {}, &Entry::first);
  for (size_t i = 0; i < entries.size();) {
    const State column = entries[i].first;
    double sum = 0;
    for (; i < entries.size() && entries[i].first == column; ++i) sum += entries[i].second;
    columns_.push_back(column);
    Append(sum);
  }
  starts_.push_back(static_cast<uint32_t>(columns_.size()));
}

void Rates::Append(double value) {
  if (is_coded_ && values_.size() <= UINT16_MAX) {
    const auto [known, is_new] =
        code_of_.try_emplace(std::bit_cast<uint64_t>(value), values_.size());
    if (is_new) values_.push_back(value);
    codes_.push_back(known->second);
    return;
  }
  if (std::exchange(is_coded_, false)) {
    const std::vector<double> by_code = std::exchange(values_, {});
    for (const uint16_t code : std::exchange(codes_, {})) values_.push_back(by_code[code]);
  }
  values_.push_back(value);
}

}  // namespace fabtrack::petri
