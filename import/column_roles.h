// What a column can hold, and the headers by which it is recognised.

#ifndef FABTRACK_IMPORT_COLUMN_ROLES_H_
#define FABTRACK_IMPORT_COLUMN_ROLES_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "import/columns.h"

namespace fabtrack::importing {

inline constexpr size_t kAnyNumber = SIZE_MAX;

struct ColumnRole {
  // The field of v1::ColumnMap.
  const char* key;
  ColumnList Columns::* columns;
  size_t most_in_map;
  // Simplified, with spaces between them.
  const char* headers;
  // Those of a date that goes with the time of day, or that stands alone.
  const char* date_headers = "";
};

inline constexpr ColumnRole kTimeRole = {
    "time", &Columns::start, 2,
    "time timestamp datetime ts eventtime eventtimestamp eventdatetime txntime "
    "transitiontime changetime changedat clock",
    "date eventdate txndate"};
inline constexpr ColumnRole kStartRole = {
    "start", &Columns::start, 2,
    "start starttime startdatetime starttimestamp started startedat begin "
    "begintime from fromtime",
    "startdate begindate"};
inline constexpr ColumnRole kEndRole = {
    "end", &Columns::end, 2,
    "end endtime enddatetime endtimestamp ended endedat stop stoptime finish "
    "finishtime to totime until",
    "enddate stopdate finishdate"};
inline constexpr ColumnRole kEntityRole = {"entity", &Columns::entity, kAnyNumber, ""};
inline constexpr ColumnRole kToolRole = {
    "tool", &Columns::entity, kAnyNumber,
    "entity entityid entityname tool toolid toolname equipment equipmentid "
    "equipmentname eqp eqpid eqpname eqid equipid machine machineid asset"};
inline constexpr ColumnRole kModuleRole = {
    "module", &Columns::module, kAnyNumber,
    "module moduleid modulename chamber chamberid chambername"};
inline constexpr ColumnRole kStateRole = {
    "state", &Columns::state, 1,
    "state status e10 e10state e10status e10code statecode statename arams "
    "aramscode aramsstate newstate newstatus tostate eqpstate eqpstatus "
    "equipmentstate equipmentstatus toolstate toolstatus"};
inline constexpr ColumnRole kSubstateRole = {"substate", &Columns::substate, 1,
                                             "substate e10substate substatus"};
inline constexpr ColumnRole kReasonRole = {
    "reason", &Columns::reason, kAnyNumber,
    "reason reasontext reasoncode comment comments remark remarks note notes"};
inline constexpr auto kDetailRoles = std::to_array<ColumnRole>({
    {"cycles", &Columns::cycles, 1, "cycles cyclecount"},
    {"unit", &Columns::unit, 1, "unit unitid"},
    {"attempted", &Columns::attempted, 1, "attempted attemptedstate"},
    {"pm_class", &Columns::pm_class, 1, "pmclass"},
    {"e116_state", &Columns::e116_state, 1, "e116 e116state eptstate"},
    {"task_type", &Columns::task_type, 1, "tasktype e116tasktype"},
    {"gem_state", &Columns::gem_state, 1, "gem gemstate gemprocessstate"},
});

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_COLUMN_ROLES_H_
