#include "tests/clients/gem/support/sml_reader.h"

#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"

namespace fabtrack::test {
namespace {

bool TakeSymbol(absl::string_view& rest, absl::string_view symbol) {
  rest = absl::StripLeadingAsciiWhitespace(rest);
  return absl::ConsumePrefix(&rest, symbol);
}

// Takes all before the first of the characters in `ends`.
std::string TakeBefore(absl::string_view& rest, absl::string_view ends) {
  std::string taken(rest.substr(0, rest.find_first_of(ends)));
  rest.remove_prefix(taken.size());
  return taken;
}

secs::Format FormatNamed(const std::string& name) {
  for (int code = 0; code <= 077; ++code) {
    const auto format = static_cast<secs::Format>(code);
    if (secs::FormatName(format) == name) return format;
  }
  throw std::invalid_argument("SML has no type " + name);
}

// Returns the data of one element or text.
std::string TakeElement(absl::string_view& rest, secs::Format format) {
  if (TakeSymbol(rest, "\"")) {
    std::string text;
    if (!absl::CUnescape(TakeBefore(rest, "\""), &text) || !TakeSymbol(rest, "\"")) {
      throw std::invalid_argument("a text in SML is malformed");
    }
    return text;
  }
  const std::string word = TakeBefore(rest, " >");
  if (word == "True" || word == "False") return secs::Item::Boolean(word == "True").data();
  if (format == secs::Format::kF4) return secs::Item::F4(std::stof(word)).data();
  if (format == secs::Format::kF8) return secs::Item::F8(std::stod(word)).data();
  return secs::Item::Integer(format, std::stoll(word, nullptr, 0)).data();
}

secs::Item TakeItem(absl::string_view& rest) {
  if (!TakeSymbol(rest, "<")) throw std::invalid_argument("no item at: " + std::string(rest));
  const secs::Format format = FormatNamed(TakeBefore(rest, " >"));
  if (format == secs::Format::kList) {
    std::vector<secs::Item> children;
    while (!TakeSymbol(rest, ">")) children.push_back(TakeItem(rest));
    return secs::Item::List(std::move(children));
  }
  std::string data;
  while (!TakeSymbol(rest, ">")) data += TakeElement(rest, format);
  return secs::Item::Raw(format, std::move(data));
}

}  // namespace

secs::Message ReadSml(const std::string& text) {
  absl::string_view rest = text;
  secs::Message message;
  TakeSymbol(rest, "S");
  message.stream = std::stoi(TakeBefore(rest, "F"));
  TakeSymbol(rest, "F");
  message.function = std::stoi(TakeBefore(rest, " "));
  message.wants_reply = TakeSymbol(rest, "W");
  if (!rest.empty()) message.body = TakeItem(rest);
  if (!rest.empty()) throw std::invalid_argument("more follows the item: " + text);
  return message;
}

}  // namespace fabtrack::test
