// Streams of random numbers that are the same on every machine, so that a simulation can be
// repeated from its seed. A stream is not thread-safe; give each thread its own.

#ifndef FABTRACK_CORE_STATS_RANDOM_H_
#define FABTRACK_CORE_STATS_RANDOM_H_

#include <cstdint>
#include <initializer_list>
#include <random>

namespace fabtrack::stats {

using Random = std::mt19937_64;

// Returns the stream that `keys` name. The same keys in the same order always give the same
// numbers. For example, with StreamOf({seed, replication, tool}) what one tool draws does not
// depend on how many numbers the others have drawn.
inline Random StreamOf(std::initializer_list<uint64_t> keys) {
  uint64_t mixed = 0;
  for (const uint64_t key : keys) {  // SplitMix64's step.
    mixed += key + 0x9E37'79B9'7F4A'7C15U;
    mixed = (mixed ^ (mixed >> 30U)) * 0xBF58'476D'1CE4'E5B9U;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94D0'49BB'1331'11EBU;
    mixed ^= mixed >> 31U;
  }
  return Random(mixed);
}

// Draws uniformly between 0 and 1. The result is never exactly 0 or 1, so its logarithm is finite.
inline double DrawUniform(Random& random) {
  return (static_cast<double>(random() >> 12U) + 0.5) * 0x1p-52;
}

// Draws from the exponential distribution with a mean of 1.
double DrawExponential(Random& random);

}  // namespace fabtrack::stats

#endif  // FABTRACK_CORE_STATS_RANDOM_H_
