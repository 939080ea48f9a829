#include "core/petri/routes.h"

#include <array>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/petri/net.h"

namespace fabtrack::petri {
namespace {

enum Side : uint8_t { kTakes, kGives };
constexpr std::array<const char*, 2> kSides = {"takes", "gives"};

using Token = std::pair<std::string, std::string>;  // A place and a colour.

class Merger {
 public:
  explicit Merger(const FlatModel& flat) : flat_(&flat) {
    for (const FlatModel::Transition& each : flat.transitions) {
      Connections& own = connections_[each.owner];
      own.path = own.path.empty() ? each.path : own.path;
      for (const auto& [place, count] : each.transition.takes) own.places[kTakes].insert(place);
      for (const auto& [place, count] : each.transition.gives) own.places[kGives].insert(place);
    }
  }

  absl::StatusOr<Routes> Merge(const std::vector<Model::WorkPlan>& plans) && {
    std::vector<std::pair<std::string, const Model::Step*>> steps;
    for (size_t p = 0; p < plans.size(); ++p) {
      for (size_t i = 0; i < plans[p].tokens.size(); ++i) {
        RETURN_IF_ERROR(
            AddTokens(plans[p].tokens[i], absl::StrCat("work_plans[", p, "].tokens[", i, "]")));
      }
      for (size_t i = 0; i < plans[p].steps.size(); ++i) {
        steps.emplace_back(absl::StrCat("work_plans[", p, "].steps[", i, "]"), &plans[p].steps[i]);
        RETURN_IF_ERROR(AddStep(plans[p].steps[i], steps.back().first));
      }
    }
    for (const auto& [path, step] : steps) RETURN_IF_ERROR(CheckIsComplete(*step, path));
    for (const auto& [name, own] : connections_) {
      if (!routes_.steps.contains(name)) RETURN_IF_ERROR(CheckIsComplete({name}, own.path));
    }
    for (const Side side : {kGives, kTakes}) {
      for (const auto& [token, path] : uses_[side]) {
        RETURN_IF_ERROR(
            Demand(uses_[1 - side].contains(token), path,
                   absl::StrCat("no work plan ", kSides[1 - side], " ", Quote(token.second),
                                side == kGives ? " from " : " to ", Quote(token.first))));
      }
    }
    return std::move(routes_);
  }

 private:
  struct Connections {
    std::string path;
    std::array<std::set<std::string>, 2> places;  // By side.
  };

  absl::Status Use(Side side, const Token& token, const std::string& path) {
    RETURN_IF_ERROR(Demand(flat_->levels[0].places.contains(token.first), path,
                           "the structure has no place " + Quote(token.first)));
    RETURN_IF_ERROR(Demand(!token.second.empty() && CheckText(token.second, 200).ok(), path,
                           "name a token, as in L.1"));
    routes_.colours[token.first].insert(token.second);
    uses_[side].emplace(token, path);
    return absl::OkStatus();
  }

  absl::Status AddTokens(const Model::Tokens& tokens, const std::string& path) {
    RETURN_IF_ERROR(Use(kGives, {tokens.place, tokens.token}, path));
    const absl::StatusOr<double> count =
        flat_->levels[0].Number(tokens.count.empty() ? "1" : tokens.count, {});
    RETURN_IF_ERROR(At(path + ".count", count.status()));
    double& sum = routes_.initial[{tokens.place, tokens.token}] += *count;
    return Demand(Arc::Count(*count) >= 0 && Arc::Count(sum) >= 0, path + ".count",
                  "give a whole number from 0 to a billion");
  }

  absl::Status AddStep(const Model::Step& step, const std::string& path) {
    const auto own = connections_.find(step.transition);
    RETURN_IF_ERROR(Demand(own != connections_.end(), path + ".transition",
                           "the structure has no transition " + Quote(step.transition)));
    RETURN_IF_ERROR(Demand(!step.takes.empty() || !step.gives.empty(), path,
                           "say which token it takes or gives"));
    for (const Side side : {kTakes, kGives}) {
      const std::string field = absl::StrCat(path, ".", kSides[side]);
      for (const auto& [place, colour] : side == kTakes ? step.takes : step.gives) {
        RETURN_IF_ERROR(Demand(own->second.places[side].contains(place), field,
                               absl::StrCat("in the structure, ", Quote(step.transition), " never ",
                                            kSides[side], " at ", Quote(place))));
        RETURN_IF_ERROR(Use(side, {place, colour}, field));
      }
    }
    for (const auto& [name, value] : step.parameters) {
      const auto is_its = [&](const Level& level) {
        return level.prefix == step.transition + "." && level.parameters.contains(name);
      };
      RETURN_IF_ERROR(Demand(
          std::ranges::any_of(flat_->levels, is_its), path + ".parameters",
          absl::StrCat("only a template's parameters can differ by step, and ",
                       Quote(step.transition), " stands for no template with ", Quote(name))));
      const auto is_shaped = [&, &parameter = name](const Level& level) {
        return is_its(level) && level.shaping_parameters.contains(parameter);
      };
      RETURN_IF_ERROR(
          Demand(std::ranges::none_of(flat_->levels, is_shaped), path + ".parameters",
                 Quote(name) + " is the same in every step; give it on the transition"));
    }
    routes_.steps[step.transition].push_back(step);
    return absl::OkStatus();
  }

  absl::Status CheckIsComplete(const Model::Step& step, const std::string& path) const {
    for (const Side side : {kTakes, kGives}) {
      for (const std::string& place : connections_.at(step.transition).places[side]) {
        RETURN_IF_ERROR(
            Demand(!routes_.colours.contains(place) ||
                       (side == kTakes ? step.takes : step.gives).contains(place),
                   path,
                   absl::StrCat("a work plan must say which token ", Quote(step.transition), " ",
                                kSides[side], " at ", Quote(place))));
      }
    }
    return absl::OkStatus();
  }

  const FlatModel* flat_;
  std::map<std::string, Connections> connections_;
  std::array<std::map<Token, std::string>, 2> uses_;  // By side, with the path of the first.
  Routes routes_;
};

}  // namespace

absl::StatusOr<Routes> MergeWorkPlans(const Model& model, const FlatModel& flat) {
  return Merger(flat).Merge(model.work_plans);
}

}  // namespace fabtrack::petri
