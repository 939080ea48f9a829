// A Petri net as its author writes it. Unfold (unfold.h) checks a model and turns it into the plain
// net of net.h, which explains places, tokens and transitions. A model adds these ideas:
//
//   - The structure is the top level of places and transitions: the fab's resources.
//   - A refined transition stands for a submodel, which is a template or a group of machines.
//   - A work plan is the route of a product or a vehicle through the structure. Its tokens have
//     names, called colours, such as "L.1" for product L in state 1.
//
// Every number is the text of an expression, such as "2 * K", and is empty where it is not given.
// proto/fabtrack/v1/net.proto gives the meaning and default of each field.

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
// Works out the text of an expression over parameters.
using Evaluate = absl::FunctionRef<absl::StatusOr<double>(const std::string& text)>;
// Makes the distribution of a delay. It is a function because the distribution's numbers may name
// parameters, whose values are known only during unfolding. It is null where no delay is given.
using Delay = std::function<absl::StatusOr<stats::Distribution>(Evaluate)>;

struct Model {
  struct Place {
    std::string name;
    std::string tokens;
    std::string capacity;  // Empty for no limit.
    bool carries = false;  // In a template: it holds a work plan's token on its way through.
  };

  // Like machines that each take a token, work on it and give it on.
  struct Machines {
    std::string count;
    Delay process;
    Delay time_to_failure;  // Null, like `repair`, if the machines never fail.
    Delay repair;
    bool aggregate = false;  // Replaces failures by a longer process time, for a smaller net.
  };

  // A transition that is not refined has a `rate`, or a `delay`, or is immediate and has a `weight`
  // or a `priority`.
  struct Transition {
    std::string name;
    std::string rate;
    std::string weight;
    std::string priority;
    std::string servers;
    Delay delay;
    std::string guard;
    Texts takes;  // From a place's name to a count, as are `gives` and `inhibitors`.
    Texts gives;
    Texts inhibitors;

    // Setting `machines` or `template_name` makes this a refined transition.
    std::optional<Machines> machines;
    std::string template_name;
    Texts ports;       // From each of the template's ports to the place that it stands for.
    Texts parameters;  // Values that replace the defaults of the template's parameters.
  };

  struct Structure {
    Texts parameters;
    std::vector<Place> places;
    std::vector<Transition> transitions;
  };

  // A submodel that can be used many times. Its ports are its names for the places outside it.
  struct Template {
    std::string name;
    std::vector<std::string> ports;
    Structure body;
  };

  // One use of a transition of the structure by a work plan.
  struct Step {
    std::string transition;
    Texts takes;  // From a place's name to the colour of the token, as is `gives`.
    Texts gives;
    Texts parameters;  // Values for the template's parameters in this step alone.
  };

  // Tokens of one colour that lie in a place at the start.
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
  std::vector<std::string> distributions;  // The places whose distribution of tokens is wanted.
};

}  // namespace fabtrack::petri

#endif  // FABTRACK_CORE_PETRI_MODEL_H_
