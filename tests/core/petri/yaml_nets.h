// Builds Petri nets for tests from YAML, in the form that examples/nets shows.

#ifndef FABTRACK_TESTS_CORE_PETRI_YAML_NETS_H_
#define FABTRACK_TESTS_CORE_PETRI_YAML_NETS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/petri/model.h"
#include "core/petri/net.h"
#include "core/petri/solve.h"

namespace fabtrack::petri {

using Values = std::vector<double>;

// Reads and unfolds a net. `settings` replace the values of its parameters. An error names its
// line, as in "net:3: ...".
absl::StatusOr<Net> NetOf(const std::string& yaml, const Texts& settings = {});

// Returns the exact solution of a net. An error ends the test.
Solution Solved(const std::string& yaml, const Texts& settings = {});

// Returns the message with which a net is refused, when it is read or when it is solved with a
// limit of 1,000 states. The message is empty if the net can be solved.
std::string ErrorOf(const std::string& yaml);

// Returns the text of examples/nets/NAME.yaml.
std::string ExampleNet(const std::string& name);

// A job of length 2 starts over at each shock, which passes through a vanishing marking. A pause
// with a mean of 1 follows each job.
inline constexpr const char* kRestarts = R"(
    places: [{name: work, tokens: 1}, {name: hit}, {name: pause}]
    transitions: [{name: finish, delay: 2, takes: {work: 1}, gives: {pause: 1}},
                  {name: shock, rate: 0.5, takes: {work: 1}, gives: {hit: 1}},
                  {name: dither, weight: 3, takes: {hit: 1}, gives: {hit: 1}},
                  {name: again, weight: 1, takes: {hit: 1}, gives: {work: 1}},
                  {name: resume, rate: 1, takes: {pause: 1}, gives: {work: 1}}]
    measures: [{name: done, value: throughput(finish)}, {name: ratio, value: throughput(dither) / mean(work)}])";

}  // namespace fabtrack::petri

#endif  // FABTRACK_TESTS_CORE_PETRI_YAML_NETS_H_
