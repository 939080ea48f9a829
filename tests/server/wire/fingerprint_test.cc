#include "server/wire/fingerprint.h"

#include <gmock/gmock.h>

#include "absl/strings/escaping.h"
#include "storage/records/bytes.h"

namespace fabtrack::server {
namespace {

// The bytes follow from Protobuf's encoding rules. A library that wrote others would make every
// stored receipt useless.
TEST(FingerprintTest, IsTheHashOfTheBatchWithItsMapsInOrder) {
  v1::Batch batch;
  batch.set_source("s");
  batch.set_sequence(2);
  v1::Event& event = *batch.add_events();
  event.set_entity(" E");
  std::string labels;
  for (char key = 'j'; key >= 'a'; --key) {
    (*event.mutable_labels())[{key}] = "";
    labels = absl::HexStringToBytes("3a050a01") + key + absl::HexStringToBytes("1200") + labels;
  }
  EXPECT_EQ(FingerprintOf(batch),
            storage::Fingerprint(absl::HexStringToBytes("0a017310021a4a0a022045") + labels));
}

TEST(FingerprintTest, CoversAFieldThatThisReleaseDoesNotKnow) {
  const std::string sent = absl::HexStringToBytes("0a017310021a060a0145980601");
  v1::Batch batch;
  ASSERT_TRUE(batch.ParseFromString(sent));
  EXPECT_EQ(FingerprintOf(batch), storage::Fingerprint(sent));
}

}  // namespace
}  // namespace fabtrack::server
