#include "clients/cli/support/command_line.h"

#include <sstream>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"

namespace fabtrack::cli {
namespace {

using ::testing::HasSubstr;

absl::Status Echo(const Arguments& arguments, Context& context) {
  if (arguments.Has("--fail")) return absl::InvalidArgumentError("bad \x1b[2J file\nsecond line");
  context.out() << absl::StrJoin(arguments.GetAll("WORD"), "|") << " / "
                << absl::StrJoin(arguments.GetAll("--set"), "|") << " / "
                << arguments.Get("--name", "nobody")
                << (context.format() == Format::kCsv ? " as csv" : "");
  return absl::OkStatus();
}

class CommandLine : public testing::Test {
 protected:
  int Run(const std::vector<std::string>& words) {
    const Command echo = {
        .name = "echo",
        .example = "prog echo hello",
        .parameters = {{.name = "WORD", .required = true, .repeated = true},
                       {.name = "--set", .value_name = "PAIR", .repeated = true},
                       {.name = "--name", .value_name = "NAME"},
                       {.name = "--fail"}},
        .run = Echo,
    };
    const Command group = {.name = "group", .subcommands = {echo}};
    out.str("");
    err.str("");
    return RunCommandLine({.name = "prog", .subcommands = {echo, group}}, "1.2", words, {out, err});
  }

  std::ostringstream out;
  std::ostringstream err;
};

TEST_F(CommandLine, HandsOverWhatWasGiven) {
  EXPECT_EQ(Run({"echo", "a", "--set", "x=1", "b", "--set=y=2", "--name", "", "c d"}), 0);
  EXPECT_EQ(out.str(), "a|b|c d / x=1|y=2 / ");
}

TEST_F(CommandLine, TakesArgumentsThatLookLikeSomethingElse) {
  EXPECT_EQ(Run({"echo", "group", "echo", "-", "[A,B]", "--name", "-5 V rail"}), 0) << err.str();
  EXPECT_EQ(out.str(), "group|echo|-|[A,B] /  / -5 V rail");
  EXPECT_EQ(Run({"echo", "--", "--name"}), 0) << err.str();
  EXPECT_EQ(out.str(), "--name /  / nobody");
}

TEST_F(CommandLine, TakesGlobalOptionsAtEveryLevel) {
  for (const auto& words : std::vector<std::vector<std::string>>{
           {"--format", "csv", "group", "echo", "a"},
           {"group", "--format", "csv", "echo", "a"},
           {"group", "echo", "a", "--format", "csv"},
       }) {
    EXPECT_EQ(Run(words), 0);
    EXPECT_EQ(out.str(), "a /  / nobody as csv");
  }
}

TEST_F(CommandLine, ExitsWithTwoOnWrongUsage) {
  for (const auto& words : std::vector<std::vector<std::string>>{
           {},
           {"group"},
           {"ecko", "a"},
           {"echo"},
           {"echo", "a", "--nmae", "b"},
           {"echo", "a", "--name"},
           {"echo", "a", "--name", "b", "--name", "c"},
           {"echo", "caf\xE9"},
           {"echo", "a", "--format", "xml"},
           {"echo", "a", "--db", ""},
           {"--db", "x.db", "echo", "a", "--db", "y.db"},
           {"--db", "x.db", "echo", "a", "--server", "host:1"},
       }) {
    EXPECT_EQ(Run(words), 2) << absl::StrJoin(words, " ");
    EXPECT_EQ(out.str(), "");
    EXPECT_THAT(err.str(), HasSubstr("--help`"));
  }
}

TEST_F(CommandLine, ExitsWithOneOnAFailureAndPrintsItHarmlessly) {
  EXPECT_EQ(Run({"echo", "a", "--fail"}), 1);
  EXPECT_EQ(err.str(), "prog: bad \\x1b[2J file\nsecond line\n");
}

TEST_F(CommandLine, FailsIfTheResultCannotBeWritten) {
  out.setstate(std::ios::badbit);
  EXPECT_EQ(Run({"echo", "a"}), 1);
  EXPECT_THAT(err.str(), HasSubstr("cannot write to standard output"));
}

TEST_F(CommandLine, GivesHelpWithAnExampleAndTheVersion) {
  EXPECT_EQ(Run({"group", "echo", "--help"}), 0);
  EXPECT_THAT(out.str(), HasSubstr("Example:\n  prog echo hello\n"));
  EXPECT_EQ(Run({"--version"}), 0);
  EXPECT_EQ(out.str(), "prog 1.2\n");
}

}  // namespace
}  // namespace fabtrack::cli
