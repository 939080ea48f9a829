#include "core/petri/flatten.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/petri/machine_group.h"
#include "core/petri/template_library.h"

namespace fabtrack::petri {
namespace {

constexpr int kMaxLevels = 10;
constexpr int kMaxParameterDepth = 30;

absl::Status CheckNodeName(const std::string& name) {
  RETURN_IF_ERROR(Demand(!name.empty() && name.find('\'') == std::string::npos, "name",
                         "give one, with no apostrophe"));
  return At("name", CheckText(name, 200));
}

class Flattener {
 public:
  Flattener(const Model& model, FlatModel& flat) : model_(&model), flat_(&flat) {}

  // Adds the places and transitions of `body`. `path` says where it was written, for errors, and
  // ends in a dot or is empty. The body of a machine group, or of a template from the library, is
  // generated, so `has_fields` is false and errors name `path` itself.
  absl::Status Add(const Model::Structure& body, Level& level, const std::string& path,
                   bool has_fields, const std::string& owner, int depth) {
    for (size_t i = 0; i < body.places.size(); ++i) {
      Model::Place place = body.places[i];
      const std::string own = has_fields ? absl::StrCat(path, "places[", i, "]") : path;
      RETURN_IF_ERROR(Within(own, CheckNodeName(place.name)));
      const std::string full = level.prefix + place.name;
      RETURN_IF_ERROR(Demand(
          !level.parameters.contains(place.name) && level.places.emplace(place.name, full).second &&
              place_names_.insert(full).second,
          own + ".name", Quote(place.name) + " is taken by another place, port or parameter"));
      RETURN_IF_ERROR(
          Demand(!place.carries || depth > 0, own + ".carries", "is only for a template's place"));
      place.name = full;
      flat_->places.push_back({std::move(place), &level, own, owner});
      RETURN_IF_ERROR(CheckCount("places", flat_->places.size(), kMaxNodes));
    }
    for (size_t i = 0; i < body.transitions.size(); ++i) {
      const Model::Transition& transition = body.transitions[i];
      const std::string own = has_fields ? absl::StrCat(path, "transitions[", i, "]") : path;
      RETURN_IF_ERROR(Within(own, CheckNodeName(transition.name)));
      RETURN_IF_ERROR(Demand(transition_names_.insert(level.prefix + transition.name).second,
                             own + ".name", "is given twice"));
      RETURN_IF_ERROR(CheckCount("transitions", transition_names_.size(), kMaxNodes));
      RETURN_IF_ERROR(
          AddTransition(transition, level, own, depth == 0 ? transition.name : owner, depth));
    }
    return absl::OkStatus();
  }

 private:
  static absl::StatusOr<std::string> FindPlace(const Level& level, const std::string& name,
                                               const std::string& field) {
    const auto found = level.places.find(name);
    if (found != level.places.end()) return found->second;
    return absl::InvalidArgumentError(absl::StrCat(field, ": there is no place ", Quote(name)));
  }

  absl::Status AddTransition(Model::Transition transition, const Level& level,
                             const std::string& path, const std::string& owner, int depth) {
    const bool templated = !transition.template_name.empty();
    RETURN_IF_ERROR(Demand(templated || (transition.ports.empty() && transition.parameters.empty()),
                           path + ".template", "ports and parameters need one"));
    for (const auto& [key, arcs] : {std::pair(".takes", &transition.takes),
                                    {".gives", &transition.gives},
                                    {".inhibitors", &transition.inhibitors}}) {
      Texts renamed;
      for (const auto& [place, count] : *arcs) {
        ASSIGN_OR_RETURN(const std::string full, FindPlace(level, place, path + key));
        RETURN_IF_ERROR(Demand(renamed.emplace(full, count).second, path + key,
                               "two of its ports are the place " + Quote(full)));
      }
      *arcs = std::move(renamed);
    }
    transition.name = level.prefix + transition.name;
    if (!templated && !transition.machines) {
      flat_->transitions.push_back({std::move(transition), &level, path, owner});
      return absl::OkStatus();
    }
    const Model::Transition& t = transition;
    RETURN_IF_ERROR(
        Demand((t.priority + t.servers + t.guard).empty() && t.inhibitors.empty(), path,
               "a refined transition has no priority, servers, guard or inhibitors of its own"));
    RETURN_IF_ERROR(Demand(depth < kMaxLevels, path + ".template",
                           "templates are nested too deep; does one use itself?"));
    Level& inner = flat_->levels.emplace_back(Level{.outer = &level, .prefix = t.name + "."});
    return templated ? AddTemplate(t, level, inner, path, owner, depth)
                     : AddMachines(t, inner, path, owner, depth);
  }

  absl::Status AddMachines(const Model::Transition& group, Level& inner, const std::string& path,
                           const std::string& owner, int depth) {
    const auto is_one = [](const Texts& arcs) {
      return arcs.size() == 1 && arcs.begin()->second == "1";
    };
    RETURN_IF_ERROR(Demand(is_one(group.takes) && is_one(group.gives), path,
                           "machines take 1 from one place, and give 1 to one"));
    inner.places = {{"in", group.takes.begin()->first}, {"out", group.gives.begin()->first}};
    const absl::StatusOr<Model::Structure> body =
        Expand(group.machines.value_or(Model::Machines()),
               [&](const std::string& text) { return inner.Number(text, {}); });
    RETURN_IF_ERROR(Within(path + ".machines", body.status()));
    return Add(*body, inner, path + ".machines", /*has_fields=*/false, owner, depth + 1);
  }

  // Gives `inner`, which has the template's parameters, the values and places that `use` names.
  static absl::Status Bind(const Model::Transition& use, const std::vector<std::string>& ports,
                           const Level& level, Level& inner, const std::string& path) {
    RETURN_IF_ERROR(Demand(use.takes.empty() && use.gives.empty(), path,
                           "a template is joined by its ports, not by arcs"));
    inner.arguments = use.parameters;
    for (const auto& [name, value] : use.parameters) {
      RETURN_IF_ERROR(Demand(inner.parameters.contains(name), path + ".parameters",
                             "the template has no " + Quote(name)));
    }
    for (const auto& [port, place] : use.ports) {
      RETURN_IF_ERROR(Demand(absl::c_linear_search(ports, port), path + ".ports",
                             "the template has no " + Quote(port)));
      ASSIGN_OR_RETURN(inner.places[port], FindPlace(level, place, path + ".ports"));
    }
    for (const std::string& port : ports) {
      RETURN_IF_ERROR(
          Demand(use.ports.contains(port), path + ".ports", "give a place for " + Quote(port)));
    }
    return absl::OkStatus();
  }

  absl::Status AddTemplate(const Model::Transition& use, const Level& level, Level& inner,
                           const std::string& path, const std::string& owner, int depth) {
    const auto found = absl::c_find_if(
        model_->templates, [&](const auto& each) { return each.name == use.template_name; });
    if (found == model_->templates.end())
      return AddFromLibrary(use, level, inner, path, owner, depth);
    inner.parameters = found->body.parameters;
    RETURN_IF_ERROR(Bind(use, found->ports, level, inner, path));
    return Add(found->body, inner,
               absl::StrCat("templates[", found - model_->templates.begin(), "]."),
               /*has_fields=*/true, owner, depth + 1);
  }

  absl::Status AddFromLibrary(const Model::Transition& use, const Level& level, Level& inner,
                              const std::string& path, const std::string& owner, int depth) {
    const absl::StatusOr<LibraryTemplate> found = FindInLibrary(use.template_name);
    RETURN_IF_ERROR(At(path + ".template", found.status()));
    inner.parameters = found->parameters;
    inner.shaping_parameters = found->shaping_parameters;
    RETURN_IF_ERROR(Bind(use, {"in", "out"}, level, inner, path));
    const absl::StatusOr<Model::Structure> body =
        found->build([&](const std::string& text) { return inner.Number(text, {}); });
    RETURN_IF_ERROR(Within(path + ".parameters", body.status()));
    return Add(*body, inner, path + ".template", /*has_fields=*/false, owner, depth + 1);
  }

  const Model* model_;
  FlatModel* flat_;
  std::set<std::string> place_names_;
  std::set<std::string> transition_names_;
};

}  // namespace

absl::StatusOr<std::optional<double>> Level::Parameter(const std::string& name,
                                                       const Texts& overrides, int depth) const {
  const bool is_overridable = outer != nullptr && outer->outer == nullptr;
  if (is_overridable && overrides.contains(name))
    return outer->Number(overrides.at(name), {}, depth + 1);
  if (!parameters.contains(name)) {
    if (outer == nullptr) return std::optional<double>();
    return outer->Parameter(name, overrides, depth);
  }
  // A value is remembered together with the overrides that it may rest on.
  std::string key = name;
  for (const auto& [other, value] : outer == nullptr ? Texts() : overrides)
    absl::StrAppend(&key, "\n", other, "=", value);
  if (const auto found = known.find(key); found != known.end()) return std::optional(found->second);
  if (depth > kMaxParameterDepth)
    return absl::InvalidArgumentError(absl::StrCat("parameter ", Quote(name), " rests on itself"));
  const bool given = arguments.contains(name);
  const std::string& text = given ? arguments.at(name) : parameters.at(name);
  if (text.empty())
    return absl::InvalidArgumentError(
        absl::StrCat("parameter ", Quote(name), " has no value; set one"));
  ASSIGN_OR_RETURN(const double value, (given ? outer : this)->Number(text, overrides, depth + 1));
  return std::optional(known[key] = value);
}

absl::StatusOr<double> Level::Number(const std::string& text, const Texts& overrides,
                                     int depth) const {
  const Scope scope = {[&](const std::string& name) -> absl::StatusOr<Expression> {
    ASSIGN_OR_RETURN(const std::optional<double> value, Parameter(name, overrides, depth));
    if (value) return Expression(*value);
    if (name == "true" || name == "false") return Expression(name == "true" ? 1 : 0);
    return absl::InvalidArgumentError(
        absl::StrCat("there is no parameter ", Quote(name), ", and no place can stand here"));
  }};
  ASSIGN_OR_RETURN(const Expression expression, Parse(text, scope));
  return expression.constant().value_or(0);
}

std::string Level::PlaceNamed(const std::string& name) const {
  const auto found = places.find(name);
  return found != places.end() ? found->second : prefix + name;
}

absl::Status Flatten(const Model& model, FlatModel& flat) {
  std::set<std::string> names;
  for (size_t i = 0; i < model.templates.size(); ++i) {
    RETURN_IF_ERROR(Demand(names.insert(model.templates[i].name).second,
                           absl::StrCat("templates[", i, "].name"), "is given twice"));
  }
  Level& top = flat.levels.emplace_back(Level{.parameters = model.structure.parameters});
  return Flattener(model, flat).Add(model.structure, top, "", /*has_fields=*/true, "", 0);
}

}  // namespace fabtrack::petri
