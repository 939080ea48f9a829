// The table of the kinds of record. The file of each kind declares its content as a struct, and
//
//   std::string EncodeContent(const Content&);
//   absl::Status DecodeContent(absl::string_view bytes, Content&);
//   std::string KeyOf(const Content&);  // Only if it is to be found by a key; see keys.h.

#ifndef FABTRACK_STORAGE_RECORDS_KINDS_H_
#define FABTRACK_STORAGE_RECORDS_KINDS_H_

#include <cstdint>
#include <tuple>

#include "storage/records/amendment.h"
#include "storage/records/calendar.h"
#include "storage/records/correction.h"
#include "storage/records/event_batch.h"
#include "storage/records/import.h"
#include "storage/records/job.h"
#include "storage/records/model.h"
#include "storage/records/plant_update.h"
#include "storage/records/program.h"
#include "storage/records/recommendation.h"

namespace fabtrack::storage {

// How the records of a kind take effect.
enum class Effect : uint8_t {
  kProjected,   // They change the histories. The projection does not compile until it handles them.
  kCorrecting,  // They change what earlier records do to the histories.
  kLookedUp,    // Whoever needs one reads it from the journal.
};

template <typename ContentType>
struct Kind {
  using Content = ContentType;

  int32_t number = 0;     // Stored with each record. It never changes, and is never used again.
  const char* name = "";  // For people, and for the error of an earlier release that meets it.
  Effect effect = Effect::kLookedUp;
};

inline constexpr std::tuple kKinds = {
    Kind<EventBatch>{1, "events", Effect::kProjected},
    Kind<PlantUpdate>{2, "plant", Effect::kProjected},
    Kind<Amendment>{3, "amendment", Effect::kProjected},
    Kind<Revocation>{4, "revocation", Effect::kProjected},
    Kind<maintenance::Program>{5, "program", Effect::kLookedUp},
    Kind<EntityLimits>{6, "limits", Effect::kLookedUp},
    Kind<Model>{7, "model", Effect::kLookedUp},
    Kind<maintenance::Recommendation>{8, "recommendation", Effect::kLookedUp},
    Kind<Job>{9, "job", Effect::kLookedUp},
    Kind<JobData>{10, "job_data", Effect::kLookedUp},
    Kind<ImportStart>{11, "import_start", Effect::kLookedUp},
    Kind<ImportEnd>{12, "import_end", Effect::kLookedUp},
    Kind<Retraction>{13, "retraction", Effect::kCorrecting},
    Kind<EntityChange>{14, "entity_change", Effect::kCorrecting},
    Kind<Reversal>{15, "reversal", Effect::kCorrecting},
    Kind<calendar::Crew>{16, "crew", Effect::kLookedUp},
    Kind<calendar::Forecast>{17, "forecast", Effect::kLookedUp},
    Kind<calendar::BookedSeries>{18, "bookings", Effect::kLookedUp},
    Kind<CalendarFeed>{19, "calendar_feed", Effect::kLookedUp},
};

template <typename Content>
inline constexpr Kind<Content> kKindOf = std::get<Kind<Content>>(kKinds);

// Calls `visit` with each entry of the table.
template <typename Visitor>
constexpr void ForEachKind(const Visitor& visit) {
  std::apply([&](const auto&... kind) { (visit(kind), ...); }, kKinds);
}

}  // namespace fabtrack::storage

#endif  // FABTRACK_STORAGE_RECORDS_KINDS_H_
