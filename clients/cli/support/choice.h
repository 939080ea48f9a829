// Options whose value is one of a few words, each of which stands for a value of the API's enums.

#ifndef FABTRACK_CLIENTS_CLI_SUPPORT_CHOICE_H_
#define FABTRACK_CLIENTS_CLI_SUPPORT_CHOICE_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "clients/cli/support/command.h"
#include "proto/support/enum_table.h"

namespace fabtrack::cli {

// Gives the value whose word the user gave, in any case, or the enum's zero if the option is
// absent.
template <typename Enum, size_t kSize>
absl::StatusOr<Enum> ParseChoice(const Arguments& arguments, const std::string& name,
                                 const EnumTable<std::string_view, Enum, kSize>& choices) {
  if (!arguments.Has(name)) return Enum();
  const std::string given = absl::AsciiStrToLower(arguments.Get(name));
  std::string words;
  for (const auto& [word, value] : choices.rows) {
    if (word == given) return value;
    absl::StrAppend(&words, words.empty() ? "" : ", ", std::string(word));
  }
  return UsageError(absl::StrCat(name, " must be one of ", words));
}

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_SUPPORT_CHOICE_H_
