// The stored form of a health::Method, which the records of programs and of models both have.

#ifndef FABTRACK_STORAGE_RECORDS_HEALTH_METHOD_H_
#define FABTRACK_STORAGE_RECORDS_HEALTH_METHOD_H_

#include "core/health/prognosis.h"
#include "proto/support/enum_table.h"
#include "storage/records/journal.pb.h"

namespace fabtrack::storage {

inline constexpr auto kHealthMethods = MakeEnumTable<health::Method, journal::HealthMethod>({
    {health::Method::kNone, journal::HEALTH_METHOD_UNSPECIFIED},
    {health::Method::kFixedAge, journal::HEALTH_METHOD_FIXED_AGE},
    {health::Method::kChain, journal::HEALTH_METHOD_CHAIN},
    {health::Method::kWear, journal::HEALTH_METHOD_WEAR},
});

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_HEALTH_METHOD_H_
