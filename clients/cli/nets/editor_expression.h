// Rewrites the expressions of GreatSPN and PIPE in fabtrack's syntax (core/petri/expression.h), so
// that they keep the meaning that they have in their own tool. For example, if N is an integer,
// GreatSPN's guard "!#Up >= N/2" becomes "!('Up' >= trunc('N' / 2))".
//
// Both editors write a place's tokens after a "#". PIPE computes with real numbers alone. GreatSPN
// also has integers, which divide with no remainder. Where it expects a real number, as in a rate,
// it takes plain numbers and constants as real, so the rate "1/2" is 0.5. Places, and brackets and
// functions with only integers in them, are still integers there, so the rate "#P/2" is rounded.

#ifndef FABTRACK_CLIENTS_CLI_NETS_EDITOR_EXPRESSION_H_
#define FABTRACK_CLIENTS_CLI_NETS_EDITOR_EXPRESSION_H_

#include <cstdint>
#include <map>
#include <set>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fabtrack::cli {

// What the names in one file's expressions stand for.
struct EditorNames {
  struct Place {
    std::string name;      // In the net.
    int32_t capacity = 0;  // What PIPE's cap() gives, which is 0 for no limit.
  };

  bool has_integers = false;                 // True for GreatSPN.
  std::set<std::string> integer_parameters;  // Any other parameter is real.
  std::map<std::string, Place> places;       // By the id that the file uses.
  std::string colour = "Default";            // The one kind of token in a net of PIPE's.
};

// What the editor expects in a field. A guard counts as kReal.
enum class NumberKind : uint8_t { kInteger, kReal };

struct Translation {
  std::string text;
  bool reads_marking = false;  // Whether it depends on the tokens in any place.
  // Whether GreatSPN's grammar would group it otherwise than by the usual precedence, which `text`
  // has. That grammar takes "mu*#P+1" for "mu*(#P+1)".
  bool needs_brackets = false;
};

// Returns INVALID_ARGUMENT for bad syntax, and for a function or colour that is not supported. It
// does not check that parameters exist.
absl::StatusOr<Translation> TranslateExpression(absl::string_view expression, NumberKind kind,
                                                const EditorNames& names);

}  // namespace fabtrack::cli

#endif  // FABTRACK_CLIENTS_CLI_NETS_EDITOR_EXPRESSION_H_
