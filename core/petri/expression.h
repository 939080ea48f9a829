// The expressions in a net's rates, weights, arc counts, guards and measures, such as "queue > 0 ?
// 2 * load : 0". They have C's operators and min, max, floor, ceil, trunc, abs and pow.
//
// All values are doubles. A comparison gives 1 or 0, any value but 0 is true, and dividing by zero
// gives an infinity or NaN and not an error. Variables are numbered: they are the places of a net
// or, in a measure, the net's statistics.

#ifndef FABTRACK_CORE_PETRI_EXPRESSION_H_
#define FABTRACK_CORE_PETRI_EXPRESSION_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fabtrack::petri {

// Parse() refuses a text that is longer or nested deeper than this.
inline constexpr size_t kMaxExpressionBytes = 20'000;
inline constexpr int kMaxExpressionNesting = 60;

// A compiled expression. Evaluating it changes nothing, so threads may share one.
class Expression {
 public:
  // The order matters: values come first, then operators with one operand, then those with more.
  enum class Op : uint8_t {
    kConstant,
    kVariable,
    kNegate,
    kNot,
    kFloor,
    kCeil,
    kTruncate,
    kAbsolute,
    kAdd,
    kSubtract,
    kMultiply,
    kDivide,
    kRemainder,
    kMin,
    kMax,
    kPower,
    kLess,
    kAtMost,
    kGreater,
    kAtLeast,
    kEqual,
    kUnequal,
    kAnd,
    kOr,
    kChoose,  // a ? b : c
  };
  static constexpr size_t kMaxStack = 256;

  explicit Expression(double value = 0) : steps_{{Op::kConstant, 0, value}} {}
  static Expression Variable(int number);
  // The sum of the variables with these numbers, or 0 if there are none.
  static Expression SumOf(const std::vector<int>& variables);
  // Applies `op` to as many operands as it takes. If all are constants, so is the result.
  static Expression Apply(Op op, std::vector<Expression> operands);

  // The expression's value, or nothing if it has a variable in it.
  std::optional<double> constant() const {
    return steps_.size() == 1 && steps_[0].op == Op::kConstant ? std::optional(steps_[0].value)
                                                               : std::nullopt;
  }
  // The numbers of the variables that it reads, once for each mention.
  std::vector<int> variables() const;
  size_t size() const { return steps_.size(); }  // Counts its operators and values.
  // The stack that evaluating needs. Parse keeps it within kMaxStack; a caller of Apply must check.
  size_t depth() const { return depth_; }

  // Evaluates the expression, with `values[i]` for variable i.
  template <class Values>
  double operator()(const Values& values) const {
    if (steps_.size() == 1)
      return steps_[0].op == Op::kConstant ? steps_[0].value : values[steps_[0].variable];
    std::array<double, kMaxStack> stack;
    double* top = stack.data();
    for (const Step& step : steps_) {
      if (step.op <= Op::kVariable) {
        *top++ = step.op == Op::kConstant ? step.value : values[step.variable];
      } else {
        top -= Arity(step.op);
        *top = Compute(step.op, top);
        ++top;
      }
    }
    return top[-1];
  }

 private:
  struct Step {
    Op op = Op::kConstant;
    int variable = 0;
    double value = 0;
  };

  static int Arity(Op op) { return 1 + (op >= Op::kAdd ? 1 : 0) + (op == Op::kChoose ? 1 : 0); }
  static double Compute(Op op, const double* x);

  std::vector<Step> steps_;  // In postfix order.
  size_t depth_ = 1;
};

// Tells the parser what the words of an expression mean. An error from either function ends the
// parse and is passed on.
struct Scope {
  // Looks up a name: a parameter gives a constant, and a place a variable or a sum of them.
  std::function<absl::StatusOr<Expression>(const std::string& name)> name;
  // Handles mean(), prob() and throughput(), given the unparsed text between the brackets. It is
  // null outside a measure, and those functions are then refused.
  std::function<absl::StatusOr<Expression>(const std::string& function, absl::string_view argument)>
      statistic;
};

// Compiles `text`. A name has letters, digits, "_" and ".", or is any text between apostrophes.
// Returns INVALID_ARGUMENT for bad syntax, or an expression that is too long or nested too deep.
absl::StatusOr<Expression> Parse(absl::string_view text, const Scope& scope);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_EXPRESSION_H_
