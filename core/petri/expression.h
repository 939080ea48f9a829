// Expressions over real numbers, with C's operators and min, max, floor and ceil.
//
// An expression is immutable, so threads share it. Its variables are numbered: the places of a net,
// or the statistics of a measure.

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

class Expression {
 public:
  enum class Op : uint8_t {
    kConstant,
    kVariable,
    kNegate,
    kNot,
    kFloor,
    kCeil,
    kAdd,
    kSubtract,
    kMultiply,
    kDivide,
    kRemainder,
    kMin,
    kMax,
    kLess,
    kAtMost,
    kGreater,
    kAtLeast,
    kEqual,
    kUnequal,
    kAnd,
    kOr,
    kChoose,
  };
  static constexpr size_t kMaxStack = 256;

  explicit Expression(double value = 0) : steps_{{Op::kConstant, 0, value}} {}
  static Expression Variable(int number);
  static Expression SumOf(const std::vector<int>& variables);
  // Works out at once what has no variable in it.
  static Expression Apply(Op op, std::vector<Expression> operands);

  std::optional<double> constant() const {
    return steps_.size() == 1 && steps_[0].op == Op::kConstant ? std::optional(steps_[0].value)
                                                               : std::nullopt;
  }
  std::vector<int> variables() const;
  size_t size() const { return steps_.size(); }
  size_t depth() const { return depth_; }  // It must not pass kMaxStack.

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

// Says what the words of an expression mean.
struct Scope {
  std::function<absl::StatusOr<Expression>(const std::string& name)> name;
  // For mean(), prob() and throughput(), with the text between the brackets. Unset outside a
  // measure.
  std::function<absl::StatusOr<Expression>(const std::string& function, absl::string_view argument)>
      statistic;
};

// A name has letters, digits, "_" and ".", or is any text between apostrophes.
absl::StatusOr<Expression> Parse(absl::string_view text, const Scope& scope);

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_EXPRESSION_H_
