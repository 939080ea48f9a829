// The guards on both ends, as pure functions: nothing here binds or connects.

#include "server/access/exposure.h"

#include <gmock/gmock.h>

#include <array>

#include "clients/cpp/credentials.h"

namespace fabtrack::server {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr std::array kLoopback = {"127.0.0.1:7410", "127.8.9.10:1",        "localhost:7410",
                                  "[::1]:7410",     "[0:0:0:0:0:0:0:1]:1", "LOCALHOST:65535"};
constexpr std::array kBeyond = {
    "0.0.0.0:7410",        "[::]:7410",        "0:7410",       "192.0.2.1:7410", "128.0.0.1:7410",
    "fab.example:7410",    "[2001:db8::1]:1",  "127.1:7410",   "0127.0.0.1:1",   "1.0.0.127:7410",
    "127.0.0.1.example:1", "localhost.test:1", "2130706433:1", "[::ffff:0:0]:1"};

TEST(ExposureTest, LoopbackNeedsNoProtection) {
  for (const char* address : kLoopback) EXPECT_EQ(CheckExposure(address, {}), absl::OkStatus());
}

TEST(ExposureTest, BeyondLoopbackItNeedsBothTlsAndAuthenticationOrAWaiver) {
  for (const char* address : kBeyond) {
    SCOPED_TRACE(address);
    EXPECT_TRUE(absl::IsFailedPrecondition(CheckExposure(address, {})));
    EXPECT_THAT(CheckExposure(address, {.tls = true}).ToString(),
                AllOf(HasSubstr("needs authentication"), Not(HasSubstr("TLS"))));
    EXPECT_THAT(CheckExposure(address, {.authentication = true}).ToString(),
                AllOf(HasSubstr("needs TLS"), Not(HasSubstr("authentication"))));
    EXPECT_TRUE(CheckExposure(address, {.tls = true, .authentication = true}).ok());
    EXPECT_TRUE(CheckExposure(address, {.waived = true}).ok());
  }
}

TEST(ExposureTest, WhatIsNotHostAndPortIsRefusedEvenWithAWaiver) {
  for (const char* address : {"127.0.0.1",
                              "localhost",
                              "[::1]",
                              "::1",
                              "::1:7410",
                              ":7410",
                              "7410",
                              "127.0.0.1:",
                              "127.0.0.1:http",
                              "127.0.0.1:65536",
                              "127.0.0.1:-1",
                              "127.0.0.1: 1",
                              "[127.0.0.1]:1",
                              "unix:fab.sock",
                              "unix:7410",
                              "unix:///run/fab:1",
                              "unix-abstract:1",
                              "dns:7410",
                              "dns:///localhost:1",
                              "ipv4:127.0.0.1:1",
                              "127.0.0.1:1,0.0.0.0:2"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(CheckExposure(address, {.waived = true}))) << address;
  }
}

TEST(ClientCredentialsTest, ATokenLeavesTheMachineInClearTextOnlyWhenToldTo) {
  for (const char* address : kLoopback) EXPECT_TRUE(CheckCredentials(address, {.token = "t"}).ok());
  for (const char* address : kBeyond) {
    SCOPED_TRACE(address);
    EXPECT_THAT(CheckCredentials(address, {.token = "t"}).ToString(), HasSubstr("clear text"));
    EXPECT_TRUE(CheckCredentials(address, {}).ok());
    EXPECT_TRUE(CheckCredentials(address, {.ca_file = "ca.pem", .token = "t"}).ok());
    EXPECT_TRUE(CheckCredentials(address, {.token = "t", .allow_insecure = true}).ok());
  }
}

TEST(ClientCredentialsTest, ATokenThatNoHeaderCouldCarryIsRefusedAndNotShown) {
  for (const char* token : {"secret\nsecret", "secret secret", "secret\xC3\xA9"}) {
    EXPECT_THAT(CheckCredentials("127.0.0.1:1", {.token = token}).ToString(),
                AllOf(HasSubstr("one word"), Not(HasSubstr("secret"))));
  }
}

}  // namespace
}  // namespace fabtrack::server
