// The set of markings that a search of a net has found. Each distinct marking gets a number,
// counting from 0 in the order of discovery. There may be millions, so they are packed with only a
// few bits for each place, and all are repacked when a place outgrows its bits.

#ifndef FABTRACK_CORE_PETRI_MARKING_STORE_H_
#define FABTRACK_CORE_PETRI_MARKING_STORE_H_

#include <cstdint>
#include <vector>

#include "core/petri/net.h"

namespace fabtrack::petri {

// The number of a marking in a MarkingStore, and so of a state in the net's Markov chain.
using State = uint32_t;

class MarkingStore {
 public:
  // Starts empty. `first` only sets the number of places and their initial widths.
  explicit MarkingStore(const Marking& first);

  // Adding takes two steps, because each look-up in a large table waits for memory. Offer each
  // successor of a state, which starts those reads. Then call AddOffered, which adds the markings
  // that are new and replaces `states` with the numbers of all of them, in the order offered.
  void Offer(const Marking& marking);
  void AddOffered(std::vector<State>& states);

  // Unpacks the marking with the number `state` into `marking`.
  void Read(State state, Marking& marking) const;
  size_t size() const { return count_; }
  size_t bytes() const { return sizeof(uint64_t) * (packed_.size() + table_.size()); }

  // Frees the hash table. Markings can still be read afterwards, but none may be offered.
  void Seal() { table_ = std::vector<uint64_t>(); }

 private:
  // Where one place's tokens lie within a packed marking.
  struct Field {
    uint32_t word = 0;
    uint32_t shift = 0;
    uint32_t bits = 0;
  };

  void LayOut();
  // False if some place has outgrown its field.
  bool Pack(const Marking& marking, uint64_t* words) const;
  void Widen(const Marking& marking);
  uint32_t HashOf(const uint64_t* words) const;
  void Rehash(size_t slots);

  std::vector<Field> fields_;
  size_t words_ = 0;  // The length of one packed marking.
  size_t count_ = 0;
  size_t offered_ = 0;
  std::vector<uint64_t> packed_;  // The added markings, and then the offered ones.
  // A hash table. A slot has a hash in its upper half and a state plus one in its lower; 0 is free.
  std::vector<uint64_t> table_;
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_MARKING_STORE_H_
