// Pairs the values of a Protobuf enum with those of a domain enum, or with words, so that nothing
// relies on two enums having the same numbers:
//
//   inline constexpr auto kRankings = MakeEnumTable<Ranking, v1::Ranking>(
//       {{Ranking::kHours, v1::RANKING_HOURS}, {Ranking::kCount, v1::RANKING_COUNT}});
//
// A table that misses a value of either enum, or has one twice, does not compile. Only the Protobuf
// enum's zero, which means "unspecified", may be left out.

#ifndef FABTRACK_PROTO_SUPPORT_ENUM_TABLE_H_
#define FABTRACK_PROTO_SUPPORT_ENUM_TABLE_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <type_traits>
#include <utility>

namespace fabtrack {

template <typename Domain, typename Wire, size_t kSize>
struct EnumTable {
  using Row = std::pair<Domain, Wire>;

  constexpr Wire ToWire(Domain value) const {
    const auto row = std::ranges::find(rows, value, &Row::first);
    return row == rows.end() ? Wire() : row->second;
  }

  // None for a number that no row has. A message may hold any number in a field of an enum.
  constexpr std::optional<Domain> FromWire(int number) const {
    const auto row = std::ranges::find(rows, static_cast<Wire>(number), &Row::second);
    return row == rows.end() ? std::nullopt : std::optional(row->first);
  }

  // The same, for a field whose zero stands for a default.
  constexpr std::optional<Domain> FromWire(int number, Domain if_unspecified) const {
    return number == 0 ? if_unspecified : FromWire(number);
  }

  std::array<Row, kSize> rows;
};

namespace enum_table_internal {

// Values are looked for among the numbers below this.
inline constexpr int kNumbers = 64;

// C++20 cannot list an enum's values, but the compiler prints a template's arguments: as
// "[kValue = Ranking::kHours]" for a declared value, and as "[kValue = (Ranking)7]" for any other.
template <auto kValue>
constexpr bool IsDeclared() {
  const std::string_view signature = __PRETTY_FUNCTION__;
  const char before_digits = signature[signature.find_last_not_of("0123456789]")];
  return before_digits != ')' && before_digits != ' ';
}

template <typename Enum, int... kNumber>
constexpr std::array<bool, kNumbers> Declared(std::integer_sequence<int, kNumber...> /*all*/) {
  return {IsDeclared<static_cast<Enum>(kNumber)>()...};
}

// Whether one column of `rows` has each value of its enum once, from the number `first` on.
template <typename Enum, typename Row, size_t kSize>
constexpr bool HasEachOnce(const std::array<Row, kSize>& rows, Enum Row::* column, int first) {
  const auto declared = Declared<Enum>(std::make_integer_sequence<int, kNumbers>());
  for (int number = first; number < kNumbers; ++number) {
    const auto uses = std::ranges::count(rows, static_cast<Enum>(number), column);
    if (uses != (declared[number] ? 1 : 0)) return false;
  }
  return true;
}

}  // namespace enum_table_internal

// Whether the table has one row for each value. A column of words is not checked.
template <typename Domain, typename Wire, size_t kSize>
constexpr bool IsComplete(const EnumTable<Domain, Wire, kSize>& table) {
  using enum_table_internal::HasEachOnce;
  using Row = std::pair<Domain, Wire>;
  if constexpr (std::is_enum_v<Domain>) {
    if (!HasEachOnce(table.rows, &Row::first, 0)) return false;
  }
  return HasEachOnce(table.rows, &Row::second, 1);
}

template <typename Domain, typename Wire, size_t kSize>
consteval EnumTable<Domain, Wire, kSize> MakeEnumTable(
    const std::pair<Domain, Wire> (&rows)[kSize]) {
  const EnumTable<Domain, Wire, kSize> table = {std::to_array(rows)};
  if (!IsComplete(table)) throw std::logic_error("give each value of the enums one row");
  return table;
}

}  // namespace fabtrack

#endif  // FABTRACK_PROTO_SUPPORT_ENUM_TABLE_H_
