// Numbers distinct markings, and keeps each in as few bits as its places have needed so far.

#ifndef FABTRACK_CORE_PETRI_MARKING_STORE_H_
#define FABTRACK_CORE_PETRI_MARKING_STORE_H_

#include <cstdint>
#include <vector>

#include "core/petri/net.h"

namespace fabtrack::petri {

using State = uint32_t;

class MarkingStore {
 public:
  explicit MarkingStore(const Marking& first);

  // Finding a marking means waiting for memory. So a state's successors are first all offered,
  // which starts those reads, and then found or added together. Their numbers go to `states`, in
  // order.
  void Offer(const Marking& marking);
  void AddOffered(std::vector<State>& states);

  void Read(State state, Marking& marking) const;
  size_t size() const { return count_; }
  size_t bytes() const { return sizeof(uint64_t) * (packed_.size() + table_.size()); }

  // Frees the memory that only adding needs.
  void Seal() { table_ = std::vector<uint64_t>(); }

 private:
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
  size_t words_ = 0;  // For each marking.
  size_t count_ = 0;
  size_t offered_ = 0;
  std::vector<uint64_t> packed_;  // Those that are offered follow the others.
  std::vector<uint64_t>
      table_;  // A hash in the upper half and a state plus one in the lower; 0 if free.
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_MARKING_STORE_H_
