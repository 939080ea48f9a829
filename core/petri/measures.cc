#include "core/petri/measures.h"

#include <set>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace fabtrack::petri {
namespace {

absl::StatusOr<Statistic> StatisticOf(const std::string& function, absl::string_view argument,
                                      const Vocabulary& vocabulary) {
  if (function == "throughput") {
    const std::string name(absl::StripSuffix(absl::StripPrefix(argument, "'"), "'"));
    const auto found = vocabulary.transitions.find(name);
    if (found == vocabulary.transitions.end())
      return absl::InvalidArgumentError("there is no transition " + Quote(name));
    return Statistic{.transitions = found->second};
  }
  ASSIGN_OR_RETURN(Expression level, Parse(argument, vocabulary.marking));
  if (function == "mean") return Statistic{std::move(level)};
  return Statistic{Expression::Apply(Expression::Op::kUnequal, {std::move(level), Expression(0)})};
}

std::vector<Model::Measure> DefaultMeasures(const Vocabulary& vocabulary, const Net& net) {
  std::vector<Model::Measure> measures;
  const auto add = [&](const char* function, const std::string& name) {
    if (measures.size() < kMaxStatistics)
      measures.push_back(
          {absl::StrCat(function, "(", name, ")"), absl::StrCat(function, "('", name, "')")});
  };
  for (const std::string& place : vocabulary.shown_places) add("mean", place);
  for (const Transition& transition : net.transitions) {
    if (transition.timing != Timing::kImmediate) add("throughput", transition.name);
  }
  return measures;
}

}  // namespace

absl::Status AddMeasures(std::vector<Model::Measure> measures, const Vocabulary& vocabulary,
                         Net& net) {
  if (measures.empty()) measures = DefaultMeasures(vocabulary, net);
  RETURN_IF_ERROR(CheckCount("measures", measures.size(), kMaxStatistics));
  std::map<std::string, int> numbers;
  const Scope scope = {
      [&](const std::string& name) -> absl::StatusOr<Expression> {
        ASSIGN_OR_RETURN(Expression value, vocabulary.marking.name(name));
        if (value.constant()) return value;
        return absl::InvalidArgumentError(
            absl::StrCat("the place ", Quote(name), " belongs within mean() or prob()"));
      },
      [&](const std::string& function, absl::string_view argument) -> absl::StatusOr<Expression> {
        const auto [known, is_new] =
            numbers.emplace(absl::StrCat(function, " ", argument), net.statistics.size());
        if (is_new) {
          ASSIGN_OR_RETURN(Statistic statistic, StatisticOf(function, argument, vocabulary));
          net.statistics.push_back(std::move(statistic));
          RETURN_IF_ERROR(CheckCount("the list of means, probabilities and throughputs",
                                     net.statistics.size(), kMaxStatistics));
        }
        return Expression::Variable(known->second);
      }};
  std::set<std::string> names;
  for (size_t i = 0; i < measures.size(); ++i) {
    const std::string path = absl::StrCat("measures[", i, "]");
    const std::string& name = measures[i].name;
    RETURN_IF_ERROR(
        Demand(!name.empty() && CheckText(name, 3'000).ok() && names.insert(name).second,
               path + ".name", "give each a name of its own"));
    absl::StatusOr<Expression> value = Parse(measures[i].value, scope);
    RETURN_IF_ERROR(At(path + ".value", value.status()));
    net.measures.push_back({name, *std::move(value)});
  }
  return absl::OkStatus();
}

absl::Status AddWatchedPlaces(const std::vector<std::string>& names, const Vocabulary& vocabulary,
                              Net& net) {
  RETURN_IF_ERROR(CheckCount("distributions", names.size(), kMaxWatchedPlaces));
  std::set<std::string> seen;
  for (const std::string& name : names) {
    const std::string path = absl::StrCat("distributions[", seen.size(), "]");
    RETURN_IF_ERROR(Demand(seen.insert(name).second, path, Quote(name) + " is given twice"));
    absl::StatusOr<Expression> tokens = vocabulary.marking.name(name);
    RETURN_IF_ERROR(
        Demand(tokens.ok() && !tokens->constant(), path, "there is no place " + Quote(name)));
    net.watched_places.push_back({name, static_cast<int>(net.statistics.size())});
    net.statistics.push_back({*std::move(tokens)});
  }
  return absl::OkStatus();
}

}  // namespace fabtrack::petri
