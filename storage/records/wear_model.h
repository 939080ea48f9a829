// The stored form of a wear model, which is a part of the record in model.h.

#ifndef FABTRACK_STORAGE_RECORDS_WEAR_MODEL_H_
#define FABTRACK_STORAGE_RECORDS_WEAR_MODEL_H_

#include "core/wear/fit.h"
#include "storage/records/field_reader.h"
#include "storage/records/journal.pb.h"

namespace fabtrack::storage {

void StoreWearFit(const wear::Fit& fit, journal::WearFit& message);
wear::Fit LoadWearFit(FieldReader& in, const journal::WearFit& message);

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_WEAR_MODEL_H_
