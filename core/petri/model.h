// A net as its author writes it: with parameters, templates, machine groups and work plans. Every
// number is the text of an expression, and is empty where it is not given.
// proto/fabtrack/v1/net.proto explains each.

#ifndef FABTRACK_CORE_PETRI_MODEL_H_
#define FABTRACK_CORE_PETRI_MODEL_H_

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/stats/distribution.h"

namespace fabtrack::petri {

using Texts = std::map<std::string, std::string>;
using Evaluate = absl::FunctionRef<absl::StatusOr<double>(const std::string& text)>;
// It is made once the parameters are known. Unset for none.
using Delay = std::function<absl::StatusOr<stats::Distribution>(Evaluate)>;

struct Model {
  struct Place {
    std::string name;
    std::string tokens;
    std::string capacity;
    bool carries = false;
  };

  struct Machines {
    std::string count;
    Delay process;
    Delay time_to_failure;
    Delay repair;
    bool aggregate = false;
  };

  struct Transition {
    std::string name;
    std::string rate;
    std::string weight;
    std::string priority;
    std::string servers;
    Delay delay;
    std::string guard;
    Texts takes;
    Texts gives;
    Texts inhibitors;

    // Either of these refines it.
    std::optional<Machines> machines;
    std::string template_name;
    Texts ports;
    Texts parameters;
  };

  struct Structure {
    Texts parameters;
    std::vector<Place> places;
    std::vector<Transition> transitions;
  };

  struct Template {
    std::string name;
    std::vector<std::string> ports;
    Structure body;
  };

  struct Step {
    std::string transition;
    Texts takes;  // The token, by place.
    Texts gives;
    Texts parameters;
  };

  struct Tokens {
    std::string place;
    std::string token;
    std::string count;
  };

  struct WorkPlan {
    std::vector<Tokens> tokens;
    std::vector<Step> steps;
  };

  struct Measure {
    std::string name;
    std::string value;
  };

  Structure structure;
  std::vector<Template> templates;
  std::vector<WorkPlan> work_plans;
  std::vector<Measure> measures;
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_MODEL_H_
