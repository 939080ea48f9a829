// SECS-II and HSMS write every number with its highest byte first.

#ifndef FABTRACK_CLIENTS_GEM_SECS_BIG_ENDIAN_H_
#define FABTRACK_CLIENTS_GEM_SECS_BIG_ENDIAN_H_

#include <cstddef>
#include <cstdint>
#include <string>

namespace fabtrack::secs {

// Appends the lowest `width` bytes of `value`.
inline void AppendBigEndian(uint64_t value, size_t width, std::string& bytes) {
  for (size_t i = width; i > 0; --i) bytes.push_back(static_cast<char>(value >> (8 * (i - 1))));
}

}  // namespace fabtrack::secs

#endif  // FABTRACK_CLIENTS_GEM_SECS_BIG_ENDIAN_H_
