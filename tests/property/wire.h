// The model's values as the API's messages, and back.

#ifndef FABTRACK_TESTS_PROPERTY_WIRE_H_
#define FABTRACK_TESTS_PROPERTY_WIRE_H_

#include "fabtrack/v1/history.pb.h"
#include "fabtrack/v1/ingest.pb.h"
#include "fabtrack/v1/metrics.pb.h"
#include "fabtrack/v1/plant.pb.h"
#include "tests/property/model/quantities.h"
#include "tests/property/random.h"

namespace fabtrack::model {

google::protobuf::Timestamp ToWire(Micros time);
v1::Period ToWire(Period period);

// These write each letter of a name in either case.
v1::Tool ToWire(const Definition& definition, Random& random);
v1::Event ToWire(const Event& event, Random& random);
v1::Amendment ToWire(const Amendment& amendment, Random& random);

Micros FromWire(const google::protobuf::Timestamp& time);
Interval FromWire(const v1::StateInterval& interval);
Quantities FromWire(const v1::Report& report);

}  // namespace fabtrack::model

#endif  // FABTRACK_TESTS_PROPERTY_WIRE_H_
