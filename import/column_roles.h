// The roles that a column of an imported table can have, such as "the state" or "the tool", and the
// headers by which each is recognised when the map file does not name its column.

#ifndef FABTRACK_IMPORT_COLUMN_ROLES_H_
#define FABTRACK_IMPORT_COLUMN_ROLES_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "import/columns.h"

namespace fabtrack::importing {

// A value of ColumnRole::most_in_map that sets no limit.
inline constexpr size_t kAnyNumber = SIZE_MAX;

struct ColumnRole {
  // The role's key under `columns` in a map file, which is the name of a field of v1::ColumnMap.
  const char* key;
  // The member of Columns that receives the columns with this role.
  ColumnList Columns::* columns;
  // How many columns a map file may give for this role.
  size_t most_in_map;
  // The headers that suggest this role, separated by spaces. Each is written as Simplify leaves it,
  // so "eqpid" matches "EQP_ID".
  const char* headers;
  // For a time, the headers of a date column, written like `headers`. The date may stand alone, or
  // go with a time of day in one of `headers`.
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
    "begintime from fromtime timefrom",
    "startdate begindate fromdate datefrom"};
inline constexpr ColumnRole kEndRole = {
    "end", &Columns::end, 2,
    "end endtime enddatetime endtimestamp ended endedat stop stoptime finish "
    "finishtime to totime timeto until",
    "enddate stopdate finishdate todate dateto"};
// Its headers may name a unit, so IsHeaderOfLengths recognises them.
inline constexpr ColumnRole kDurationRole = {"duration", &Columns::duration, 1, ""};

// Only a map file gives this role. A column headed "entity" is recognised by kToolRole, so that a
// module column can be joined to it.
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
// In an alarm log with no column of kStateRole, the column that says "set" or "clear".
inline constexpr ColumnRole kAlarmWordRole = {
    "state", &Columns::state, 1, "event eventtype action transition alarmstate alarmstatus"};
inline constexpr ColumnRole kSubstateRole = {"substate", &Columns::substate, 1,
                                             "substate e10substate substatus"};
inline constexpr ColumnRole kReasonRole = {
    "reason", &Columns::reason, kAnyNumber,
    "reason reasontext reasoncode comment comments remark remarks note notes"};

// The roles that are each recognised on their own, whatever other columns the table has.
inline constexpr auto kDetailRoles = std::to_array<ColumnRole>({
    {"cycles", &Columns::cycles, 1, "cycles cyclecount"},
    {"unit", &Columns::unit, 1, "unit unitid"},
    {"attempted", &Columns::attempted, 1, "attempted attemptedstate"},
    {"pm_class", &Columns::pm_class, 1, "pmclass"},
    {"e116_state", &Columns::e116_state, 1, "e116 e116state eptstate"},
    {"task_type", &Columns::task_type, 1, "tasktype e116tasktype"},
    {"gem_state", &Columns::gem_state, 1, "gem gemstate gemprocessstate"},
});

// Whether a detail's cell alone makes its row an event, as cycles and automation states do.
constexpr bool MakesEvents(const ColumnRole& role) {
  return role.columns == &Columns::cycles || role.columns == &Columns::e116_state ||
         role.columns == &Columns::gem_state;
}

}  // namespace fabtrack::importing

#endif  // FABTRACK_IMPORT_COLUMN_ROLES_H_
