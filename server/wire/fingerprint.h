// Tells a resend of a numbered batch from another batch that was given the same number. The first
// must be acked as a duplicate, and the second refused, or its events would be lost in silence.

#ifndef FABTRACK_SERVER_WIRE_FINGERPRINT_H_
#define FABTRACK_SERVER_WIRE_FINGERPRINT_H_

#include <cstdint>

#include "fabtrack/v1/ingest.pb.h"
#include "storage/records/receipt.h"

namespace fabtrack::server {

// A hash of a batch or a request as it was sent, with the entries of each map in order of their
// keys. It depends neither on which items are admitted nor on how they are stored, so it is the
// same in every release.
uint64_t FingerprintOf(const google::protobuf::Message& message);

// Whether `batch`, whose fingerprint is given, is the one that `receipt` was made for.
bool IsResend(const v1::Batch& batch, uint64_t fingerprint, const storage::Receipt& receipt);

}  // namespace fabtrack::server

#endif  // FABTRACK_SERVER_WIRE_FINGERPRINT_H_
