// The expressions of Petri nets. The input is the text of one, which may name the places a, b and
// c, their sum `all`, and the parameter K.

#include <array>
#include <cmath>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "core/base/text.h"
#include "core/petri/expression.h"
#include "tests/fuzz/targets.h"

namespace fabtrack::fuzz {
namespace {

using petri::Expression;
using Tokens = std::array<double, 3>;  // In the places a, b and c.

constexpr auto kMarkings = std::to_array<Tokens>({{0, 0, 0}, {1, 2, 3}, {1e9, 0, 7}});

// The places are variables if `known` is null, and otherwise constants with those values.
absl::StatusOr<Expression> ParseWith(const std::string& text, const Tokens* known) {
  const auto name = [known](const std::string& word) -> absl::StatusOr<Expression> {
    if (word == "K") return Expression(2.5);
    if (word == "all") {
      return known == nullptr ? Expression::SumOf({0, 1, 2})
                              : Expression((*known)[0] + (*known)[1] + (*known)[2]);
    }
    if (word != "a" && word != "b" && word != "c") return absl::InvalidArgumentError(Quote(word));
    const int place = word[0] - 'a';
    return known == nullptr ? Expression::Variable(place) : Expression(known->at(place));
  };
  // Nothing is averaged here, so mean(x) stands for x.
  const auto statistic = [&name](const std::string& /*function*/, absl::string_view argument) {
    return petri::Parse(argument, {.name = name});
  };
  return petri::Parse(text, {.name = name, .statistic = statistic});
}

bool SameNumber(double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); }

}  // namespace

bool FuzzExpressions(const std::string& input) {
  const absl::StatusOr<Expression> expression = ParseWith(input, nullptr);
  if (!expression.ok()) {
    Require(
        absl::IsInvalidArgument(expression.status()) && IsValidUtf8(expression.status().message()),
        "a refusal is INVALID_ARGUMENT, in UTF-8");
    return false;
  }
  Require(expression->depth() <= Expression::kMaxStack, "an expression fits the stack");
  Require(expression->constant().has_value() == expression->variables().empty(),
          "an expression with no variable is a constant");

  const absl::StatusOr<Expression> negated = ParseWith("-( " + input + " )", nullptr);
  if (!negated.ok()) {
    const absl::string_view why = negated.status().message();
    Require(absl::StrContains(why, "nested over") || absl::StrContains(why, "too large") ||
                absl::StrContains(why, "may have"),
            "only a limit keeps an expression from being part of another");
  }
  for (const Tokens& marking : kMarkings) {
    const double value = (*expression)(marking);
    const absl::StatusOr<Expression> folded = ParseWith(input, &marking);
    Require(folded.ok() && folded->constant() && SameNumber((*folded)(Tokens()), value),
            "binding the names before or after parsing gives the same value");
    Require(!negated.ok() || SameNumber((*negated)(marking), -value),
            "an expression keeps its value inside another");
  }
  return true;
}

}  // namespace fabtrack::fuzz
