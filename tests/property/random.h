// Seeded choices. The standard's distributions differ between libraries, so none is used: a seed
// must give the same scenario everywhere.

#ifndef FABTRACK_TESTS_PROPERTY_RANDOM_H_
#define FABTRACK_TESTS_PROPERTY_RANDOM_H_

#include <cstdint>
#include <iterator>
#include <random>
#include <utility>
#include <vector>

namespace fabtrack::model {

class Random {
 public:
  explicit Random(int seed) : engine_(seed) {}

  int64_t Below(int64_t bound) { return static_cast<int64_t>(engine_() >> 1) % bound; }
  int64_t Between(int64_t least, int64_t most) { return least + Below(most - least + 1); }
  bool Percent(int chance) { return Below(100) < chance; }

  template <class Container = std::vector<const char*>>
  auto Pick(const Container& items) {
    return *std::next(std::begin(items), Below(std::ssize(items)));
  }

  template <class T>
  void Shuffle(std::vector<T>& items) {
    for (int64_t i = std::ssize(items) - 1; i > 0; --i) std::swap(items[i], items[Below(i + 1)]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_RANDOM_H_
