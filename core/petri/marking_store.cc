#include "core/petri/marking_store.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace fabtrack::petri {

MarkingStore::MarkingStore(const Marking& first) : table_(1'024) {
  // Tokens tend to spread, so most places get as wide as the fullest, within reason.
  const int32_t most = std::clamp(first.empty() ? 0 : std::ranges::max(first), 1, 15);
  for (const int32_t tokens : first) {
    fields_.push_back(
        {.bits = static_cast<uint32_t>(std::bit_width<uint32_t>(std::max(tokens, most)))});
  }
  LayOut();
}

void MarkingStore::LayOut() {
  uint32_t word = 0;
  uint32_t shift = 0;
  for (Field& field : fields_) {
    if (shift + field.bits > 64) {
      ++word;
      shift = 0;
    }
    field.word = word;
    field.shift = std::exchange(shift, shift + field.bits);
  }
  words_ = word + 1;
}

bool MarkingStore::Pack(const Marking& marking, uint64_t* words) const {
  uint64_t excess = 0;
  uint64_t word = 0;
  uint32_t current = 0;
  for (size_t place = 0; place < fields_.size(); ++place) {
    const Field field = fields_[place];
    if (field.word != current) words[current++] = std::exchange(word, 0);
    const uint64_t tokens = static_cast<uint32_t>(marking[place]);
    excess |= tokens >> field.bits;
    word |= tokens << field.shift;
  }
  words[current] = word;
  return excess == 0;
}

void MarkingStore::Read(State state, Marking& marking) const {
  marking.resize(fields_.size());
  const uint64_t* words = &packed_[state * words_];
  for (size_t place = 0; place < fields_.size(); ++place) {
    const Field field = fields_[place];
    marking[place] = static_cast<int32_t>((words[field.word] >> field.shift) &
                                          ((uint64_t{1} << field.bits) - 1));
  }
}

void MarkingStore::Widen(const Marking& marking) {
  MarkingStore old(marking);
  old.fields_ = fields_;
  old.words_ = words_;
  old.packed_ = std::move(packed_);
  for (size_t place = 0; place < fields_.size(); ++place) {
    fields_[place].bits =
        std::max<uint32_t>(fields_[place].bits, std::bit_width<uint32_t>(marking[place]));
  }
  LayOut();
  packed_.assign((count_ + offered_ + 1) * words_, 0);
  Marking each;
  for (State state = 0; state < count_ + offered_; ++state) {
    old.Read(state, each);
    Pack(each, &packed_[state * words_]);
  }
  Rehash(table_.size());
}

uint32_t MarkingStore::HashOf(const uint64_t* words) const {
  uint64_t hash = 0;
  for (size_t i = 0; i < words_; ++i) {
    hash = (hash ^ words[i]) * 0x9E37'79B9'7F4A'7C15U;
    hash ^= hash >> 29U;
  }
  return static_cast<uint32_t>((hash * 0xBF58'476D'1CE4'E5B9U) >> 32U);
}

void MarkingStore::Rehash(size_t slots) {
  table_ = std::vector<uint64_t>();
  table_.resize(slots);
  for (State state = 0; state < count_; ++state) {
    const uint64_t hash = HashOf(&packed_[state * words_]);
    size_t slot = hash & (slots - 1);
    while (table_[slot] != 0) slot = (slot + 1) & (slots - 1);
    table_[slot] = (hash << 32U) | (state + 1);
  }
}

void MarkingStore::Offer(const Marking& marking) {
  const size_t place = count_ + offered_;
  if (packed_.size() < (place + 1) * words_) packed_.resize((place + 1) * words_);
  if (!Pack(marking, &packed_[place * words_])) {
    Widen(marking);
    Pack(marking, &packed_[place * words_]);
  }
  __builtin_prefetch(&table_[HashOf(&packed_[place * words_]) & (table_.size() - 1)]);
  ++offered_;
}

void MarkingStore::AddOffered(std::vector<State>& states) {
  const size_t end = count_ + std::exchange(offered_, 0);
  if (3 * end > 2 * table_.size()) Rehash(std::bit_ceil(2 * end));
  states.clear();
  for (size_t place = count_; place < end; ++place) {
    const uint64_t* words = &packed_[place * words_];
    const uint64_t hash = HashOf(words);
    const auto is_it = [&](uint64_t entry) {
      const uint64_t* other = &packed_[(static_cast<State>(entry) - 1) * words_];
      return entry >> 32U == hash && std::equal(words, words + words_, other, std::equal_to());
    };
    size_t slot = hash & (table_.size() - 1);
    while (table_[slot] != 0 && !is_it(table_[slot])) slot = (slot + 1) & (table_.size() - 1);
    if (table_[slot] == 0) {
      for (size_t i = 0; i < words_; ++i) packed_[(count_ * words_) + i] = words[i];
      table_[slot] = (hash << 32U) | ++count_;
    }
    states.push_back(static_cast<State>(table_[slot]) - 1);
  }
}

}  // namespace fabtrack::petri
