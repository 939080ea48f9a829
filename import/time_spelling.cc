#include "import/time_spelling.h"

#include <cstddef>
#include <initializer_list>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "import/table/text.h"

namespace fabtrack::importing {
namespace {

constexpr auto kMonths = std::to_array<absl::string_view>(
    {"january", "february", "march", "april", "may", "june", "july", "august", "september",
     "october", "november", "december"});

int ToInt(std::string_view digits) {
  int value = 0;
  for (const char c : digits) value = value * 10 + (c - '0');
  return value;
}

class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}

  bool done() const { return rest_.empty(); }
  bool AtDigit() const { return !done() && IsDigit(rest_.front()); }
  bool At(char c) const { return rest_.starts_with(c); }

  bool Take(char c) {
    if (!At(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  // Takes the first of `words` that comes next, in any case.
  bool TakeAny(std::initializer_list<absl::string_view> words) {
    for (const absl::string_view word : words) {
      if (!absl::StartsWithIgnoreCase({rest_.data(), rest_.size()}, word)) continue;
      rest_.remove_prefix(word.size());
      return true;
    }
    return false;
  }

  std::string_view TakeWhile(bool (*belongs)(char)) {
    size_t count = 0;
    while (count < rest_.size() && belongs(rest_[count])) ++count;
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  std::string_view TakeDigits() { return TakeWhile(IsDigit); }
  void SkipSpaces() { rest_ = Trim(rest_); }

 private:
  std::string_view rest_;
};

std::optional<DateField> MonthNamed(std::string_view name) {
  if (name.size() < 3) return std::nullopt;
  for (int month = 1; const absl::string_view full_name : kMonths) {
    if (absl::StartsWithIgnoreCase(full_name, {name.data(), name.size()})) return DateField{month};
    ++month;
  }
  return std::nullopt;
}

DateField Numeric(std::string_view digits) {
  return {.value = ToInt(digits), .digits = static_cast<int>(digits.size())};
}

void SkipDateSeparator(Scanner& in) {
  if (!in.Take('-') && !in.Take('/')) in.TakeAny({".", ",", "年", "月", "日", "년", "월", "일"});
  in.SkipSpaces();
}

bool TakeDate(Scanner& in, std::array<DateField, 3>& date) {
  for (size_t i = 0; i < date.size(); ++i) {
    if (i > 0) SkipDateSeparator(in);
    const std::string_view digits = in.TakeDigits();
    if (i == 0 && digits.size() == 8) {
      date = {Numeric(digits.substr(0, 4)), Numeric(digits.substr(4, 2)),
              Numeric(digits.substr(6))};
      return true;
    }
    if (digits.size() > 4) return false;
    const auto is_letter = [](char c) {
      return absl::ascii_isalpha(static_cast<unsigned char>(c));
    };
    const std::optional<DateField> field =
        digits.empty() ? MonthNamed(in.TakeWhile(is_letter)) : Numeric(digits);
    if (!field) return false;
    date.at(i) = *field;
  }
  return true;
}

// The hours that AM or PM adds.
std::optional<int> TakeHalfOfDay(Scanner& in) {
  in.SkipSpaces();
  if (in.TakeAny({"am", "a.m.", "上午", "午前", "오전"})) return 0;
  if (in.TakeAny({"pm", "p.m.", "下午", "午後", "오후"})) return 12;
  return std::nullopt;
}

struct Clock {
  std::optional<int64_t> ToMicros() const {
    if (hour.empty() || hour.size() > 2 || minute.size() != 2 || second.size() != 2) return {};
    int hours = ToInt(hour);
    if (half_of_day && hours > 12) return {};
    if (half_of_day) hours = hours % 12 + *half_of_day;
    const int minutes = ToInt(minute);
    const int seconds = ToInt(second);
    const bool is_leap_second = seconds == 60 && minutes == 59;
    if (minutes > 59 || (seconds > 59 && !is_leap_second)) return {};
    const int64_t micros =
        ((hours * 60 + minutes) * 60 + seconds) * kMicrosPerSecond + Millionths(fraction);
    // 24:00 is the end of the day.
    if (hours > 23 && micros != int64_t{24} * 3600 * kMicrosPerSecond) return {};
    return micros;
  }

  std::string_view hour;
  std::string_view minute;
  std::string_view second = "00";
  std::string_view fraction;
  std::optional<int> half_of_day;
};

Clock CompactClock(std::string_view digits) {
  return {
      .hour = digits.substr(0, 2), .minute = digits.substr(2, 2), .second = digits.substr(4, 2)};
}

std::optional<int64_t> TakeClock(Scanner& in) {
  const std::optional<int> leading_half = in.AtDigit() ? std::nullopt : TakeHalfOfDay(in);
  in.SkipSpaces();
  Clock clock = {.hour = in.TakeDigits()};
  bool has_seconds = true;
  if (clock.hour.size() == 6) {
    clock = CompactClock(clock.hour);
  } else if (in.Take(':')) {
    clock.minute = in.TakeDigits();
    has_seconds = in.Take(':');
    if (has_seconds) clock.second = in.TakeDigits();
  } else if (in.Take('.')) {
    // Points need the seconds too, as 10.30 may be decimal hours.
    clock.minute = in.TakeDigits();
    clock.second = in.Take('.') ? in.TakeDigits() : "";
  }
  if (has_seconds && (in.Take('.') || in.Take(','))) clock.fraction = in.TakeDigits();
  clock.half_of_day = leading_half;
  if (!leading_half && !in.done() && !in.At('Z')) clock.half_of_day = TakeHalfOfDay(in);
  return clock.ToMicros();
}

// Names such as CST are not taken, as each stands for several zones.
std::optional<int64_t> TakeOffset(Scanner& in) {
  if (in.Take('Z') || in.Take('z')) return 0;
  const bool names_utc = in.TakeAny({"UTC", "GMT"});
  if (names_utc && in.done()) return 0;
  const bool west = in.Take('-');
  if (!west && !in.Take('+')) return std::nullopt;
  Clock offset = {.hour = in.TakeDigits(), .minute = "00"};
  if (offset.hour.size() == 4) {
    offset = {.hour = offset.hour.substr(0, 2), .minute = offset.hour.substr(2)};
  } else if (in.Take(':')) {
    offset.minute = in.TakeDigits();
  }
  const std::optional<int64_t> micros = offset.ToMicros();
  if (!micros || ToInt(offset.hour) > 14) return std::nullopt;
  return west ? -*micros : *micros;
}

}  // namespace

std::optional<TimeSpelling> SplitTime(std::string_view text) {
  Scanner in(text);
  TimeSpelling time;
  if (!TakeDate(in, time.date)) return std::nullopt;
  if (!in.Take('T') && !in.Take(' ')) in.TakeAny({"t", "_", ",", ".", "日", "일"});
  in.SkipSpaces();
  if (in.done()) return text.ends_with('T') ? std::nullopt : std::optional(time);

  time.clock_micros = TakeClock(in);
  if (!time.clock_micros) return std::nullopt;
  in.SkipSpaces();
  if (in.done()) return time;

  time.offset_micros = TakeOffset(in);
  if (!time.offset_micros || !in.done()) return std::nullopt;
  return time;
}

std::optional<int64_t> SplitClock(std::string_view text) {
  Scanner in(text);
  const std::optional<int64_t> micros = TakeClock(in);
  return in.done() ? micros : std::nullopt;
}

std::optional<TimeSpelling> SplitGemClock(std::string_view text) {
  if (!IsDigits(text) || (text.size() != 12 && text.size() != 14 && text.size() != 16)) {
    return std::nullopt;
  }
  const size_t year_digits = text.size() == 12 ? 2 : 4;
  const int year = ToInt(text.substr(0, year_digits));
  text.remove_prefix(year_digits);
  Clock clock = CompactClock(text.substr(4));
  clock.fraction = text.substr(10);
  const std::optional<int64_t> micros = clock.ToMicros();
  if (!micros) return std::nullopt;
  return TimeSpelling{.date = {DateField{year_digits == 2 ? FullYear(year) : year, 4},
                               Numeric(text.substr(0, 2)), Numeric(text.substr(2, 2))},
                      .clock_micros = micros};
}

int FullYear(int two_digits) { return two_digits + (two_digits < 70 ? 2000 : 1900); }

int64_t Millionths(std::string_view digits) {
  int64_t value = ToInt(digits.substr(0, 6));
  for (size_t i = digits.size(); i < 6; ++i) value *= 10;
  return value;
}

}  // namespace fabtrack::importing
