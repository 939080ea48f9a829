#include "core/petri/expression.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/charconv.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::petri {
namespace {

using Op = Expression::Op;

constexpr size_t kMaxSteps = 100'000;

struct Infix {
  absl::string_view sign;
  int precedence;
  Op op;
};

// A longer sign comes before one that it starts with.
constexpr auto kInfixes = std::to_array<Infix>({
    {"||", 1, Op::kOr},
    {"&&", 2, Op::kAnd},
    {"==", 3, Op::kEqual},
    {"!=", 3, Op::kUnequal},
    {"<=", 4, Op::kAtMost},
    {">=", 4, Op::kAtLeast},
    {"<", 4, Op::kLess},
    {">", 4, Op::kGreater},
    {"+", 5, Op::kAdd},
    {"-", 5, Op::kSubtract},
    {"*", 6, Op::kMultiply},
    {"/", 6, Op::kDivide},
    {"%", 6, Op::kRemainder},
});

struct Function {
  absl::string_view name;
  Op op;
};

constexpr auto kFunctions = std::to_array<Function>({
    {"min", Op::kMin},
    {"max", Op::kMax},
    {"floor", Op::kFloor},
    {"ceil", Op::kCeil},
    {"trunc", Op::kTruncate},
    {"abs", Op::kAbsolute},
    {"pow", Op::kPower},
});

class Parser {
 public:
  Parser(absl::string_view text, const Scope& scope) : rest_(text), scope_(&scope) {}

  absl::StatusOr<Expression> Whole() {
    ASSIGN_OR_RETURN(Expression whole, Choice());
    return Take("") && rest_.empty() ? absl::StatusOr<Expression>(std::move(whole))
                                     : Expected("an operator");
  }

 private:
  bool Take(absl::string_view sign) {
    rest_ = absl::StripLeadingAsciiWhitespace(rest_);
    return absl::ConsumePrefix(&rest_, sign);
  }

  absl::Status Expected(absl::string_view what) const {
    return absl::InvalidArgumentError(
        absl::StrCat("expected ", what, rest_.empty() ? " at the end" : " at " + Quote(rest_)));
  }

  absl::Status Expect(absl::string_view sign) {
    return Take(sign) ? absl::OkStatus() : Expected(Quote(sign));
  }

  template <class... Operands>
  static absl::StatusOr<Expression> Make(Op op, Operands... operands) {
    std::vector<Expression> list;
    (list.push_back(std::move(operands)), ...);
    Expression made = Expression::Apply(op, std::move(list));
    if (made.depth() <= Expression::kMaxStack && made.size() <= kMaxSteps) return made;
    return absl::InvalidArgumentError("the expression is too large");
  }

  absl::StatusOr<Expression> Nested(absl::StatusOr<Expression> (Parser::*rule)()) {
    if (++nesting_ > kMaxExpressionNesting) {
      return absl::InvalidArgumentError(
          absl::StrCat("it is nested over ", kMaxExpressionNesting, " deep"));
    }
    absl::StatusOr<Expression> inner = (this->*rule)();
    --nesting_;
    return inner;
  }

  absl::StatusOr<Expression> Choice() {
    ASSIGN_OR_RETURN(Expression condition, Chain(1));
    if (!Take("?")) return condition;
    ASSIGN_OR_RETURN(Expression yes, Nested(&Parser::Choice));
    RETURN_IF_ERROR(Expect(":"));
    ASSIGN_OR_RETURN(Expression no, Nested(&Parser::Choice));
    return Make(Op::kChoose, std::move(condition), std::move(yes), std::move(no));
  }

  absl::StatusOr<Expression> Chain(int precedence) {
    ASSIGN_OR_RETURN(Expression left, Operand());
    while (true) {
      const auto* infix = std::ranges::find_if(kInfixes, [&](const Infix& each) {
        return each.precedence >= precedence && Take(each.sign);
      });
      if (infix == kInfixes.end()) return left;
      ASSIGN_OR_RETURN(Expression right, Chain(infix->precedence + 1));
      ASSIGN_OR_RETURN(left, Make(infix->op, std::move(left), std::move(right)));
    }
  }

  absl::StatusOr<Expression> Operand() {
    if (Take("+")) return Nested(&Parser::Operand);
    for (const auto& [sign, op] : {std::pair("-", Op::kNegate), {"!", Op::kNot}}) {
      if (!Take(sign)) continue;
      ASSIGN_OR_RETURN(Expression operand, Nested(&Parser::Operand));
      return Make(op, std::move(operand));
    }
    if (Take("(")) {
      ASSIGN_OR_RETURN(Expression inner, Nested(&Parser::Choice));
      RETURN_IF_ERROR(Expect(")"));
      return inner;
    }
    if (!rest_.empty() && (absl::ascii_isdigit(rest_[0]) || rest_[0] == '.')) {
      double number = 0;
      const absl::from_chars_result read = absl::from_chars(rest_.begin(), rest_.end(), number);
      if (read.ec != std::errc()) return Expected("a number of ordinary size");
      rest_.remove_prefix(read.ptr - rest_.data());
      return Expression(number);
    }
    ASSIGN_OR_RETURN(const std::string name, Name());
    return Take("(") ? Call(name) : scope_->name(name);
  }

  absl::StatusOr<std::string> Name() {
    const bool quoted = Take("'");
    const auto ends = [&](char c) {
      return quoted ? c == '\''
                    : !absl::ascii_isalnum(c) && c != '_' && c != '.' && (c & 0x80) == 0;
    };
    std::string name(rest_.begin(), std::ranges::find_if(rest_, ends));
    if (name.empty()) return Expected("a number or a name");
    rest_.remove_prefix(name.size());
    if (quoted) RETURN_IF_ERROR(Expect("'"));
    return name;
  }

  absl::StatusOr<Expression> Call(const std::string& name) {
    if (name == "mean" || name == "prob" || name == "throughput") return Statistic(name);
    const auto* function = std::ranges::find(kFunctions, absl::string_view(name), &Function::name);
    if (function == kFunctions.end()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "there is no function ", Quote(name), "; use min, max, floor, ceil, trunc, abs or pow"));
    }
    ASSIGN_OR_RETURN(Expression result, Nested(&Parser::Choice));
    const Op op = function->op;
    if (op == Op::kPower) {
      RETURN_IF_ERROR(Expect(","));
      ASSIGN_OR_RETURN(Expression exponent, Nested(&Parser::Choice));
      ASSIGN_OR_RETURN(result, Make(op, std::move(result), std::move(exponent)));
    } else if (op == Op::kMin || op == Op::kMax) {
      while (Take(",")) {
        ASSIGN_OR_RETURN(Expression next, Nested(&Parser::Choice));
        ASSIGN_OR_RETURN(result, Make(op, std::move(result), std::move(next)));
      }
    } else {
      ASSIGN_OR_RETURN(result, Make(op, std::move(result)));
    }
    RETURN_IF_ERROR(Expect(")"));
    return result;
  }

  absl::StatusOr<Expression> Statistic(const std::string& name) {
    if (!scope_->statistic)
      return absl::InvalidArgumentError(name + "() belongs only at the top of a measure");
    int open = 1;
    bool quoted = false;
    for (size_t i = 0; i < rest_.size(); ++i) {
      quoted ^= rest_[i] == '\'';
      if (!quoted) open += (rest_[i] == '(' ? 1 : 0) - (rest_[i] == ')' ? 1 : 0);
      if (open > 0) continue;
      return scope_->statistic(
          name, absl::StripAsciiWhitespace(std::exchange(rest_, rest_.substr(i + 1)).substr(0, i)));
    }
    rest_ = {};
    return Expected("\")\"");
  }

  absl::string_view rest_;
  const Scope* scope_;
  int nesting_ = 0;
};

}  // namespace

Expression Expression::Variable(int number) {
  Expression variable;
  variable.steps_[0] = {Op::kVariable, number};
  return variable;
}

Expression Expression::SumOf(const std::vector<int>& variables) {
  Expression sum = variables.empty() ? Expression(0) : Variable(variables[0]);
  for (size_t i = 1; i < variables.size(); ++i) {
    sum.steps_.insert(sum.steps_.end(), {{Op::kVariable, variables[i]}, {Op::kAdd}});
    sum.depth_ = 2;
  }
  return sum;
}

Expression Expression::Apply(Op op, std::vector<Expression> operands) {
  const bool known = std::ranges::all_of(
      operands, [](const Expression& each) { return each.constant().has_value(); });
  Expression result = std::move(operands[0]);
  for (size_t i = 1; i < operands.size(); ++i) {
    result.steps_.insert(result.steps_.end(), operands[i].steps_.begin(), operands[i].steps_.end());
    result.depth_ = std::max(result.depth_, i + operands[i].depth_);
  }
  result.steps_.push_back({op});
  return known ? Expression(result(std::vector<double>())) : result;
}

std::vector<int> Expression::variables() const {
  std::vector<int> found;
  for (const Step& step : steps_) {
    if (step.op == Op::kVariable) found.push_back(step.variable);
  }
  return found;
}

double Expression::Compute(Op op, const double* x) {
  // clang-format off
  switch (op) {
    case Op::kNegate:    return -x[0];
    case Op::kNot:       return x[0] == 0;
    case Op::kFloor:     return std::floor(x[0]);
    case Op::kCeil:      return std::ceil(x[0]);
    case Op::kTruncate:  return std::trunc(x[0]);
    case Op::kAbsolute:  return std::abs(x[0]);
    case Op::kAdd:       return x[0] + x[1];
    case Op::kSubtract:  return x[0] - x[1];
    case Op::kMultiply:  return x[0] * x[1];
    case Op::kDivide:    return x[0] / x[1];
    case Op::kRemainder: return std::fmod(x[0], x[1]);
    case Op::kMin:       return std::min(x[0], x[1]);
    case Op::kMax:       return std::max(x[0], x[1]);
    case Op::kPower:     return std::pow(x[0], x[1]);
    case Op::kLess:      return x[0] < x[1];
    case Op::kAtMost:    return x[0] <= x[1];
    case Op::kGreater:   return x[0] > x[1];
    case Op::kAtLeast:   return x[0] >= x[1];
    case Op::kEqual:     return x[0] == x[1];
    case Op::kUnequal:   return x[0] != x[1];
    case Op::kAnd:       return x[0] != 0 && x[1] != 0;
    case Op::kOr:        return x[0] != 0 || x[1] != 0;
    default:             return x[0] != 0 ? x[1] : x[2];
  }
  // clang-format on
}

absl::StatusOr<Expression> Parse(absl::string_view text, const Scope& scope) {
  if (text.size() <= kMaxExpressionBytes) return Parser(text, scope).Whole();
  return absl::InvalidArgumentError(
      absl::StrCat("an expression may have ", kMaxExpressionBytes, " bytes"));
}

}  // namespace fabtrack::petri
