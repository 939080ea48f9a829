#include "core/e10/state.h"

#include <gtest/gtest.h>

namespace fabtrack::e10 {
namespace {

std::string CodeFor(const std::string& text) {
  const std::optional<StateCode> code = ParseState(text);
  return code ? ToString(*code) : "unknown";
}

TEST(StateTest, NamesMatchWhateverTheirCaseSpacesAndPunctuation) {
  for (const char* text : {"UDT", "usd", "Unscheduled Down", "UnscheduledDown",
                           " unscheduled_down ", "Unscheduled downtime", "UNSCHEDULED DOWN TIME"}) {
    EXPECT_EQ(CodeFor(text), "5000") << text;
  }
  EXPECT_EQ(CodeFor("Non-Scheduled"), "6000");
  EXPECT_EQ(CodeFor("Scheduled Down"), "4000");
  EXPECT_EQ(CodeFor("EGT"), "3000");
  EXPECT_EQ(CodeFor("OPT"), "2000");
  EXPECT_EQ(CodeFor("untracked"), "");
}

TEST(StateTest, ReadsTheStandardsTexts) {
  EXPECT_EQ(CodeFor("UDT/Repair, equipment-related"), "5300");
  EXPECT_EQ(CodeFor("UDT/Repair, nonequipment-related"), "5700");
  EXPECT_EQ(CodeFor("SDT/ Maintenance delay, supplier"), "4200");
  EXPECT_EQ(CodeFor("SDT/Maintenance delay, nonsupplier"), "4100");
  EXPECT_EQ(CodeFor("SDT/Facilities related"), "4700");
  EXPECT_EQ(CodeFor("UDT/Facilities-related"), "5600");
  EXPECT_EQ(CodeFor("SBY/No operator available (e.g., breaks, lunches, meetings)"), "2100");
  EXPECT_EQ(CodeFor("NST/IPS (IPS equipment systems only)"), "6600");
}

TEST(StateTest, ACodeKeepsItsRefinementAndItsCase) {
  EXPECT_EQ(CodeFor("53aB"), "53aB");
  EXPECT_NE(ParseState("53aB"), ParseState("53AB"));
}

TEST(StateTest, OnlyWholeNamesMatch) {
  for (const char* text : {"", "Non-Productive/Standby", "PRD2", "Down", "PRD/Setup", "0000",
                           "7000", "530", "53000", "5x00", "53-0", "非PRD", "PRD (not)"}) {
    EXPECT_EQ(CodeFor(text), "unknown") << text;
  }
}

TEST(StateTest, DowntimeHasThreeCodesForUnspecified) {
  for (const char* text : {"5000", "5800", "59zz"}) {
    EXPECT_EQ(ToString(CodeOf(ParseState(text).value().substate())), "5800") << text;
  }
  EXPECT_EQ(ToString(CodeOf(ParseState("1900").value().substate())), "1900");
}

TEST(StateTest, EverySubstateNameThatIsShownReadsBack) {
  int named = 0;
  for (int digits = 10; digits < 70; ++digits) {
    const StateCode code = CodeOf(static_cast<Substate>(digits));
    if (SubstateName(code).empty()) continue;
    ++named;
    const std::string text =
        std::string(Abbreviation(code.basic)) + "/" + std::string(SubstateName(code));
    EXPECT_EQ(ParseState(text).value().substate(), code.substate()) << text;
  }
  EXPECT_EQ(named, 5 + 7 + 3 + 10 + 10 + 6);
}

}  // namespace
}  // namespace fabtrack::e10
