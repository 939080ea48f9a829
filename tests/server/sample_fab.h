// A small fab whose journal has every kind of record, and a list of what a daemon answers about it.
// Together they make the fixture of a file format; tests/data/formats/README.md says how.

#ifndef FABTRACK_TESTS_SERVER_SAMPLE_FAB_H_
#define FABTRACK_TESTS_SERVER_SAMPLE_FAB_H_

#include <string>

#include "tests/support/daemon/test_daemon.h"

namespace fabtrack::test {

// The time at which the sample's story ends. Answers hold only while the clock stands there.
google::protobuf::Timestamp SampleEnd();

// The story's last numbered batch. It has every field of an item, and eight items that are refused.
v1::Batch UntidyBatch();

// Tells an empty daemon the whole story.
void FillWithSample(TestDaemon& daemon);

// Asks a filled daemon for its main reports, and sends its numbered batches again. Each line of the
// result has an RPC's name, its request and its response, in JSON and with tabs between.
std::string RecordAnswers(const TestDaemon& daemon);

// Makes each call of `answers` again, and fails the test where the response differs. `format` is
// that of the release that gave them.
void ExpectAnswers(const TestDaemon& daemon, const std::string& answers, int format);

}  // namespace fabtrack::test

#endif  // FABTRACK_TESTS_SERVER_SAMPLE_FAB_H_
