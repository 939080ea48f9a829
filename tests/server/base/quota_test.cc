#include "server/base/quota.h"

#include <gtest/gtest.h>

namespace fabtrack::server {
namespace {

TEST(QuotaTest, ALeaseGrowsUpToTheLimitAndGivesAllBack) {
  Quota quota(10);
  Quota::Lease lease;
  EXPECT_TRUE(quota.Extend(lease, 4));
  EXPECT_FALSE(quota.Extend(lease, 7));
  EXPECT_TRUE(quota.Extend(lease, 6));
  EXPECT_EQ(quota.Take(1), nullptr);
  lease.reset();
  EXPECT_EQ(quota.Take(11), nullptr);
  EXPECT_NE(quota.Take(10), nullptr);
}

}  // namespace
}  // namespace fabtrack::server
