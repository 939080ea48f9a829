#include "clients/cli/nets/editor_expression.h"

#include <algorithm>
#include <array>
#include <initializer_list>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "absl/strings/substitute.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/petri/expression.h"

namespace fabtrack::cli {
namespace {

using petri::kMaxExpressionBytes;
using petri::kMaxExpressionNesting;

// Stands for a minus with nothing before it, as '-' stands for a subtraction.
constexpr char kLeadingMinus = '~';

// A part of an expression, in fabtrack's syntax. Whether its divisions are rounded is known only
// once the whole has been read, so it is kept in both forms.
struct Term {
  std::string real;       // Its meaning where a real number is expected.
  std::string integer;    // Its meaning among integers; empty if it has a real number in it.
  bool is_plain = false;  // Whether it has only numbers and parameters, with no brackets.
  // If it ends in a run of integers that follows a real number, as "mu * #P" does, the sign before
  // that run. If it starts with a minus, that minus. GreatSPN's grammar lets either take in more.
  char reaching_sign = 0;

  bool is_integer() const { return !integer.empty(); }
  const std::string& As(NumberKind kind) const {
    return kind == NumberKind::kInteger && is_integer() ? integer : real;
  }
};

Term IntegerTerm(const std::string& text) { return {text, text}; }

Term Joined(const Term& left, absl::string_view sign, const Term& right) {
  const bool is_integer = left.is_integer() && right.is_integer();
  return {absl::StrCat(left.real, " ", sign, " ", right.real),
          is_integer ? absl::StrCat(left.integer, " ", sign, " ", right.integer) : "",
          left.is_plain && right.is_plain};
}

// A function of the editors, and how fabtrack writes it, with $0 and so on for the arguments.
struct EditorFunction {
  absl::string_view name;
  size_t arguments;
  absl::string_view of_reals;
  absl::string_view of_integers;  // Empty if it takes its arguments as real numbers.
  bool rounds = false;            // Whether it makes an integer of a real number.
};

constexpr auto kEditorFunctions = std::to_array<EditorFunction>({
    {"Min", 2, "min($0, $1)", "min($0, $1)"},
    {"Max", 2, "max($0, $1)", "max($0, $1)"},
    {"Mod", 2, "(($0) % ($1))", "(($0) % ($1))"},
    {"Fract", 2, "(($0) / ($1))", "trunc(($0) / ($1))"},
    {"Pow", 2, "pow($0, $1)", "trunc(pow($0, $1))"},
    {"Abs", 1, "abs($0)", "abs($0)"},
    {"If", 3, "($0 ? $1 : $2)", "($0 ? $1 : $2)"},
    {"Sqrt", 1, "pow($0, 0.5)", ""},
    {"Exp", 1, "pow(2.718281828459045, $0)", ""},
    {"Floor", 1, "floor($0)", "", true},
    {"Ceil", 1, "ceil($0)", "", true},
    {"Round", 1, "floor($0 + 0.5)", "", true},
});

bool IsNameLetter(char c) {
  return absl::ascii_isalnum(c) || c == '_' || c == '.' || (c & 0x80) != 0;
}

class Translator {
 public:
  Translator(absl::string_view text, const EditorNames& names) : rest_(text), names_(&names) {}

  absl::StatusOr<Translation> Whole(NumberKind kind) {
    ASSIGN_OR_RETURN(const Term whole, Equivalence());
    if (!absl::StripAsciiWhitespace(rest_).empty()) return Expected("an operator");
    return Translation{whole.As(kind), reads_marking_, needs_brackets_};
  }

 private:
  bool Take(absl::string_view sign) {
    rest_ = absl::StripLeadingAsciiWhitespace(rest_);
    // These two signs start like a subtraction and a comparison.
    for (const absl::string_view longer : {"->", "<->"}) {
      if (sign != longer && absl::StartsWith(rest_, longer)) return false;
    }
    return absl::ConsumePrefix(&rest_, sign);
  }

  // Takes the first of `signs` that comes next, and gives it. Gives "" if none does.
  absl::string_view TakeOneOf(std::initializer_list<absl::string_view> signs) {
    const auto* found = std::ranges::find_if(signs, [&](auto sign) { return Take(sign); });
    return found == signs.end() ? "" : *found;
  }

  template <class Predicate>
  std::string TakeWhile(const Predicate& holds) {
    rest_ = absl::StripLeadingAsciiWhitespace(rest_);
    const std::string taken(rest_.begin(), std::ranges::find_if_not(rest_, holds));
    rest_.remove_prefix(taken.size());
    return std::string(absl::StripTrailingAsciiWhitespace(taken));
  }

  absl::Status Expected(absl::string_view what) const {
    return absl::InvalidArgumentError(
        absl::StrCat("expected ", what, rest_.empty() ? " at the end" : " at " + Quote(rest_)));
  }

  absl::Status Expect(absl::string_view sign) {
    return Take(sign) ? absl::OkStatus() : Expected(Quote(sign));
  }

  absl::StatusOr<Term> Nested(absl::StatusOr<Term> (Translator::*rule)()) {
    if (++nesting_ > kMaxExpressionNesting) {
      return absl::InvalidArgumentError(
          absl::StrCat("it is nested over ", kMaxExpressionNesting, " deep"));
    }
    absl::StatusOr<Term> inner = (this->*rule)();
    --nesting_;
    return inner;
  }

  // Reads a whole inner expression, and then the sign that must end it.
  absl::StatusOr<Term> EndedBy(absl::string_view sign) {
    ASSIGN_OR_RETURN(Term inner, Nested(&Translator::Equivalence));
    RETURN_IF_ERROR(Expect(sign));
    return inner;
  }

  absl::StatusOr<Term> Equivalence() {
    ASSIGN_OR_RETURN(Term left, Implication());
    while (Take("<->")) {
      ASSIGN_OR_RETURN(const Term right, Implication());
      left = IntegerTerm(absl::StrCat("!(", left.real, ") == !(", right.real, ")"));
    }
    return left;
  }

  absl::StatusOr<Term> Implication() {
    ASSIGN_OR_RETURN(Term left, Logic());
    while (Take("->")) {
      ASSIGN_OR_RETURN(const Term right, Logic());
      left = IntegerTerm(absl::StrCat("!(", left.real, ") || ", right.real));
    }
    return left;
  }

  // "&&" binds more tightly than "||" in both languages, so they are only copied.
  absl::StatusOr<Term> Logic() {
    ASSIGN_OR_RETURN(Term left, Comparison());
    while (true) {
      const absl::string_view sign = TakeOneOf({"&&", "||"});
      if (sign.empty()) return left;
      ASSIGN_OR_RETURN(const Term right, Comparison());
      left = IntegerTerm(Joined(left, sign, right).real);
    }
  }

  // GreatSPN's "!" denies a whole comparison, where fabtrack's would deny only its left side.
  absl::StatusOr<Term> Comparison() {
    if (Take("!")) {
      ASSIGN_OR_RETURN(const Term denied, Nested(&Translator::Comparison));
      return IntegerTerm(absl::StrCat("!(", denied.real, ")"));
    }
    ASSIGN_OR_RETURN(Term left, Sum());
    const absl::string_view sign = TakeOneOf({"==", "!=", "<=", ">=", "<", ">", "="});
    if (sign.empty()) return left;
    ASSIGN_OR_RETURN(const Term right, Sum());
    return IntegerTerm(Joined(left, sign == "=" ? "==" : sign, right).As(NumberKind::kInteger));
  }

  // Joins two terms by an arithmetic sign, and notes if GreatSPN's grammar would group them in a
  // way that gives another value.
  Term Combined(const Term& left, absl::string_view sign, const Term& right) {
    Term joined = Joined(left, sign, right);
    const char before = left.reaching_sign;
    if (before == kLeadingMinus) {
      needs_brackets_ |= sign == "+" || sign == "-";
      joined.reaching_sign = before;
    } else if (before != 0 && right.is_integer()) {
      needs_brackets_ |= before != '+' && (before != '*' || sign != "*");
      joined.reaching_sign = before;
    } else if (!left.is_integer() && right.is_integer() && !right.is_plain) {
      joined.reaching_sign = sign.front();
    } else {
      joined.reaching_sign = right.reaching_sign;
    }
    return joined;
  }

  absl::StatusOr<Term> Sum() {
    ASSIGN_OR_RETURN(Term sum, Product(/*follows_integer=*/false));
    while (true) {
      const absl::string_view sign = TakeOneOf({"+", "-"});
      if (sign.empty()) return sum;
      ASSIGN_OR_RETURN(const Term next, Product(sum.is_integer() && !sum.is_plain));
      sum = Combined(sum, sign, next);
    }
  }

  // Once a place, a bracket or a function has begun a run of integers, GreatSPN stays among
  // integers for as long as it can. `follows_integer` says that an earlier summand began one.
  absl::StatusOr<Term> Product(bool follows_integer) {
    ASSIGN_OR_RETURN(Term product, Operand());
    while (true) {
      const absl::string_view sign = TakeOneOf({"*", "/", "%"});
      if (sign.empty()) return product;
      ASSIGN_OR_RETURN(const Term next, Operand());
      const bool is_in_run = follows_integer || !product.is_plain;
      product = Combined(product, sign, next);
      if (sign != "/" || !product.is_integer()) continue;
      product.integer = absl::StrCat("trunc(", product.integer, ")");
      if (is_in_run) product.real = product.integer;
    }
  }

  absl::StatusOr<Term> Operand() {
    if (Take("-")) {
      ASSIGN_OR_RETURN(const Term operand, Nested(&Translator::Operand));
      return Term{"-" + operand.real, operand.is_integer() ? "-" + operand.integer : "",
                  operand.is_plain, names_->has_integers ? kLeadingMinus : '\0'};
    }
    if (Take("(")) {
      ASSIGN_OR_RETURN(const Term inner, EndedBy(")"));
      const std::string text = absl::StrCat("(", inner.As(NumberKind::kInteger), ")");
      return Closed(text, inner.is_integer());
    }
    if (Take("#")) return Tokens();
    if (!rest_.empty() && (absl::ascii_isdigit(rest_[0]) || rest_[0] == '.')) return Number();
    const std::string name = TakeWhile(IsNameLetter);
    if (name.empty()) return Expected("a number or a name");
    if (name == "True" || name == "False") return IntegerTerm(name == "True" ? "1" : "0");
    if (name == "when" && names_->has_integers) return When();
    if (name == "cap" && Take("(")) return Capacity();
    if (Take("[")) return Call(name, "]");
    if (Take("(")) return Call(name, ")");
    const std::string quoted = absl::StrCat("'", name, "'");
    return Term{quoted, names_->integer_parameters.contains(name) ? quoted : "", true};
  }

  // A term that means the same wherever it stands.
  Term Closed(const std::string& text, bool is_integer) const {
    return {text, is_integer && names_->has_integers ? text : ""};
  }

  absl::StatusOr<Term> Number() {
    double value = 0;
    const absl::from_chars_result read = absl::from_chars(rest_.begin(), rest_.end(), value);
    if (read.ec != std::errc()) return Expected("a number of ordinary size");
    const std::string text(rest_.begin(), read.ptr);
    rest_.remove_prefix(text.size());
    Term number = Closed(text, std::ranges::all_of(text, absl::ascii_isdigit));
    number.is_plain = true;
    return number;
  }

  absl::StatusOr<const EditorNames::Place*> FindPlace(const std::string& id) const {
    const auto found = names_->places.find(id);
    if (found != names_->places.end()) return &found->second;
    return absl::InvalidArgumentError("there is no place " + Quote(id));
  }

  std::string TakeArgument() {
    return TakeWhile([](char c) { return c != ',' && c != ')'; });
  }

  // Reads what follows the "#" in "#P", "#(P)" or "#(P, COLOUR)".
  absl::StatusOr<Term> Tokens() {
    const bool bracketed = Take("(");
    ASSIGN_OR_RETURN(const EditorNames::Place* place,
                     FindPlace(bracketed ? TakeArgument() : TakeWhile(IsNameLetter)));
    if (bracketed) {
      const std::string colour = Take(",") ? TakeArgument() : names_->colour;
      if (colour != names_->colour)
        return absl::InvalidArgumentError("the colour " + Quote(colour) + " is not supported");
      RETURN_IF_ERROR(Expect(")"));
    }
    reads_marking_ = true;
    return Closed(absl::StrCat("'", place->name, "'"), /*is_integer=*/true);
  }

  absl::StatusOr<Term> Capacity() {
    ASSIGN_OR_RETURN(const EditorNames::Place* place, FindPlace(TakeArgument()));
    RETURN_IF_ERROR(Expect(")"));
    return Closed(absl::StrCat(place->capacity), /*is_integer=*/true);
  }

  // Reads the rest of "when CONDITION : THEN ; ever ELSE ;", which is another spelling of If.
  absl::StatusOr<Term> When() {
    ASSIGN_OR_RETURN(const Term condition, EndedBy(":"));
    ASSIGN_OR_RETURN(const Term yes, EndedBy(";"));
    RETURN_IF_ERROR(Expect("ever"));
    ASSIGN_OR_RETURN(const Term no, EndedBy(";"));
    return Apply(*FindFunction("If"), {condition, yes, no});
  }

  static const EditorFunction* FindFunction(absl::string_view name) {
    const auto* found = std::ranges::find_if(kEditorFunctions, [&](const EditorFunction& each) {
      return absl::EqualsIgnoreCase(each.name, name);
    });
    return found == kEditorFunctions.end() ? nullptr : found;
  }

  absl::StatusOr<Term> Call(const std::string& name, absl::string_view closing) {
    const EditorFunction* function = FindFunction(name);
    if (function == nullptr)
      return absl::InvalidArgumentError("the function " + Quote(name) + " is not supported");
    std::vector<Term> arguments;
    for (size_t i = 1; i <= function->arguments; ++i) {
      ASSIGN_OR_RETURN(Term argument, EndedBy(i == function->arguments ? closing : ","));
      arguments.push_back(std::move(argument));
    }
    return Apply(*function, std::move(arguments));
  }

  Term Apply(const EditorFunction& function, std::vector<Term> arguments) const {
    const bool of_integers =
        !function.of_integers.empty() && std::ranges::all_of(arguments, &Term::is_integer);
    const NumberKind kind = of_integers ? NumberKind::kInteger : NumberKind::kReal;
    arguments.resize(3);
    return Closed(
        absl::Substitute(of_integers ? function.of_integers : function.of_reals,
                         arguments[0].As(kind), arguments[1].As(kind), arguments[2].As(kind)),
        of_integers || function.rounds);
  }

  absl::string_view rest_;
  const EditorNames* names_;
  bool reads_marking_ = false;
  bool needs_brackets_ = false;
  int nesting_ = 0;
};

}  // namespace

absl::StatusOr<Translation> TranslateExpression(absl::string_view expression, NumberKind kind,
                                                const EditorNames& names) {
  if (expression.size() <= kMaxExpressionBytes) return Translator(expression, names).Whole(kind);
  return absl::InvalidArgumentError(
      absl::StrCat("an expression may have ", kMaxExpressionBytes, " bytes"));
}

}  // namespace fabtrack::cli
