#include "server/access/callers.h"

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "server/access/token.h"
#include "tests/support/value.h"

namespace fabtrack::server {
namespace {

using test::Require;
using testing::HasSubstr;
using testing::Not;

absl::StatusOr<std::string> CallAsReader(const Evidence& evidence) {
  return Authorize({{.name = "mes", .roles = {Role::kRead}, .token_hash = HashToken("secret")},
                    {.name = "board", .roles = {Role::kRead}, .certificate_name = "board.test"}},
                   evidence, {Role::kRead});
}

TEST(TokenTest, TheHashIsSha256) {
  // The first example of FIPS 180.
  EXPECT_EQ(HashToken("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST(AuthorizeTest, ATokenOutranksACertificateEvenWhenItIsWrong) {
  EXPECT_EQ(Require(CallAsReader({"", {"other", "board.test"}})), "board");
  EXPECT_EQ(Require(CallAsReader({"bearer secret", {"board.test"}})), "mes");
  EXPECT_TRUE(absl::IsUnauthenticated(CallAsReader({"Bearer wrong", {"board.test"}}).status()));
}

TEST(AuthorizeTest, OnlyAPeerSpeaksForAnotherAndOnlyWithThatCallersRoles) {
  const std::vector<Caller> callers = {
      {.name = "nodes", .roles = {Role::kPeer}, .certificate_name = "a"},
      {.name = "root", .roles = {Role::kAdmin}, .token_hash = HashToken("root")},
      {.name = "mes", .roles = {Role::kRead}, .token_hash = HashToken("old")},
      {.name = "mes", .roles = {Role::kIngest}, .token_hash = HashToken("new")}};
  const auto ask = [&](const Evidence& evidence, Role role) {
    return Authorize(callers, evidence, {role});
  };
  EXPECT_EQ(Require(ask({"", {"a"}, "mes"}, Role::kIngest)), "mes");
  EXPECT_EQ(Require(ask({"", {"a"}, "mes"}, Role::kRead)), "mes");
  EXPECT_TRUE(absl::IsPermissionDenied(ask({"", {"a"}, "mes"}, Role::kPlan).status()));
  EXPECT_TRUE(absl::IsUnauthenticated(ask({"", {"a"}, "nobody"}, Role::kRead).status()));
  EXPECT_TRUE(absl::IsPermissionDenied(ask({"", {"a"}}, Role::kRead).status()));
  EXPECT_TRUE(absl::IsPermissionDenied(ask({"Bearer root", {}, "mes"}, Role::kRead).status()));
  EXPECT_TRUE(absl::IsUnauthenticated(ask({"", {}, "mes"}, Role::kRead).status()));
}

TEST(AuthorizeTest, NearMissesAreStrangers) {
  for (const Evidence& evidence : std::vector<Evidence>{{},
                                                        {"secret"},
                                                        {"Bearer "},
                                                        {"Bearer secret2"},
                                                        {"Bearer " + HashToken("secret")},
                                                        {"", {""}},
                                                        {"", {"mes"}}}) {
    const absl::Status status = CallAsReader(evidence).status();
    EXPECT_TRUE(absl::IsUnauthenticated(status)) << evidence.authorization;
    EXPECT_THAT(status.ToString(), Not(HasSubstr("secret")));
  }
}

}  // namespace
}  // namespace fabtrack::server
