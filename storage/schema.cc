#include "storage/schema.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace fabtrack::storage {
namespace {

constexpr const char* kJournal = R"sql(
CREATE TABLE journal (
  revision    INTEGER PRIMARY KEY,
  received_us INTEGER NOT NULL,
  caller      TEXT NOT NULL,
  kind        INTEGER NOT NULL,
  key         TEXT,           -- What the record is about, for the kinds that are looked up.
  record      BLOB NOT NULL   -- Complete in itself; the other columns only index it.
);
CREATE INDEX journal_by_key ON journal (kind, key) WHERE key IS NOT NULL;
CREATE INDEX journal_by_kind ON journal (kind, revision, key) WHERE key IS NOT NULL;

CREATE TABLE record_kind (
  kind INTEGER PRIMARY KEY,  -- Each one that the journal has a record of.
  name TEXT NOT NULL
);

CREATE TABLE receipt (
  source   TEXT NOT NULL,
  sequence INTEGER NOT NULL,
  answer   BLOB NOT NULL,
  PRIMARY KEY (source, sequence)
) WITHOUT ROWID;
)sql";

constexpr const char* kHistories = R"sql(
CREATE TABLE plant (
  id         INTEGER PRIMARY KEY CHECK (id = 1),
  revision   INTEGER NOT NULL,  -- Every tool has reached it.
  tool_count INTEGER NOT NULL,
  settings   BLOB               -- NULL at revision 0.
);
INSERT INTO plant VALUES (1, 0, 0, NULL);

CREATE TABLE tool (
  tool    INTEGER PRIMARY KEY,
  catalog BLOB NOT NULL  -- Its names and definitions.
);

CREATE TABLE entity (
  tool INTEGER NOT NULL,
  part INTEGER NOT NULL,
  name TEXT NOT NULL,
  PRIMARY KEY (tool, part)
) WITHOUT ROWID;
CREATE INDEX entity_by_name ON entity (name);

CREATE TABLE tool_head (
  tool       INTEGER PRIMARY KEY,
  revision   INTEGER NOT NULL,  -- The last that had anything for the tool, or corrected it.
  last_heard BLOB NOT NULL
);
CREATE INDEX tool_head_by_revision ON tool_head (revision);

CREATE TABLE page (
  tool       INTEGER NOT NULL,
  start_us   INTEGER NOT NULL,  -- It reaches to the start of the tool's next page.
  revision   INTEGER NOT NULL,  -- Of its newest input.
  checkpoint BLOB NOT NULL,     -- The mapper's state at its start.
  inputs     BLOB NOT NULL,
  epoch_us   INTEGER NOT NULL,  -- The times in changes count from here.
  changes    TEXT NOT NULL,     -- {part: [[time, code, details], ...]}, for state_history.
  UNIQUE (tool, start_us)
);
CREATE INDEX page_by_revision ON page (tool, revision, start_us);

CREATE TABLE block (
  tool     INTEGER NOT NULL,
  level    INTEGER NOT NULL,  -- 0 is one page; the others sum the pages that start within them.
  start_us INTEGER NOT NULL,
  totals   BLOB NOT NULL,
  PRIMARY KEY (tool, level, start_us)
) WITHOUT ROWID;

CREATE TABLE episode (
  tool                INTEGER NOT NULL,
  part                INTEGER NOT NULL,
  end_us              INTEGER NOT NULL,  -- 2^61 while it is open.
  start_us            INTEGER NOT NULL,
  state               INTEGER NOT NULL,
  came_from           INTEGER NOT NULL,
  kind                INTEGER NOT NULL,
  equipment_repair    INTEGER NOT NULL,
  nonequipment_repair INTEGER NOT NULL,
  pm                  INTEGER NOT NULL,
  reason              TEXT,
  culprits            TEXT,
  PRIMARY KEY (tool, part, end_us)
) WITHOUT ROWID;

CREATE TABLE reading (
  tool      INTEGER NOT NULL,
  part      INTEGER NOT NULL,
  withdrawn INTEGER NOT NULL,  -- 0 while it is in force.
  time_us   INTEGER NOT NULL,
  revision  INTEGER NOT NULL,
  place     INTEGER NOT NULL,  -- In its batch. Those of one instant are merged when they are read.
  sent_as   INTEGER NOT NULL,  -- The name that it was sent under: tool * 65536 + part.
  staged    INTEGER NOT NULL,
  content   BLOB NOT NULL,
  PRIMARY KEY (tool, part, withdrawn, time_us, revision, place)
) WITHOUT ROWID;
CREATE INDEX reading_by_revision ON reading (tool, part, revision);

CREATE TABLE reading_head (
  tool     INTEGER NOT NULL,
  part     INTEGER NOT NULL,
  revision INTEGER NOT NULL,  -- The last that brought or corrected the entity's readings.
  PRIMARY KEY (tool, part)
) WITHOUT ROWID;

CREATE TABLE wip (
  name_hash INTEGER NOT NULL,  -- Of the tool set, in lower case.
  withdrawn INTEGER NOT NULL,
  time_us   INTEGER NOT NULL,
  revision  INTEGER NOT NULL,
  place     INTEGER NOT NULL,
  tool_set  TEXT NOT NULL,
  staged    INTEGER NOT NULL,
  level     INTEGER NOT NULL,
  PRIMARY KEY (name_hash, withdrawn, time_us, revision, place)
) WITHOUT ROWID;
CREATE INDEX wip_by_revision ON wip (revision);

CREATE VIEW state_history AS
SELECT entity,
       strftime('%Y-%m-%dT%H:%M:%fZ', start_us / 1e6, 'unixepoch') AS start_time,
       strftime('%Y-%m-%dT%H:%M:%fZ', end_us / 1e6, 'unixepoch') AS end_time,
       (end_us - start_us) / 3.6e9 AS hours,
       substr('PRDSBYENGSDTUDTNST', 3 * substr(code, 1, 1) - 2, 3) AS state,
       code,
       json_extract(details, '$.reason') AS reason,
       (SELECT group_concat(name, ';') FROM (
          SELECT name FROM json_each(stay.details, '$.cause') AS culprit
          JOIN entity AS module ON module.tool = stay.tool AND module.part = culprit.value
          ORDER BY name COLLATE NOCASE)) AS cause,
       json_extract(details, '$.pm_class') AS pm_class,
       json_extract(details, '$.labels') AS labels,
       start_us,
       end_us
FROM (
  SELECT entity.name AS entity,
         entity.tool,
         epoch_us + json_extract(value, '$[0]') AS start_us,
         lead(epoch_us + json_extract(value, '$[0]')) OVER (
           PARTITION BY entity.name ORDER BY page.start_us, change.key) AS end_us,
         CAST(json_extract(value, '$[1]') AS TEXT) AS code,
         json_extract(value, '$[2]') AS details
  FROM entity
  JOIN page ON page.tool = entity.tool
  JOIN json_each(page.changes, '$."' || entity.part || '"') AS change) AS stay
WHERE code IS NOT NULL;

CREATE VIEW failure_history AS
SELECT entity,
       strftime('%Y-%m-%dT%H:%M:%fZ', start_us / 1e6, 'unixepoch') AS start_time,
       strftime('%Y-%m-%dT%H:%M:%fZ', end_us / 1e6, 'unixepoch') AS end_time,
       (end_us - start_us) / 3.6e9 AS hours,
       CASE WHEN came_from > 0 THEN substr('PRDSBYENGSDTUDTNST', 3 * came_from - 2, 3) END
         AS came_from,
       kind >= 1 AS during_uptime,
       kind = 2 AS during_productive_time,
       equipment_repair AS equipment_related,
       reason,
       (SELECT group_concat(name, ';') FROM (
          SELECT name FROM json_each(failure.culprits) AS culprit
          JOIN entity AS module ON module.tool = failure.tool AND module.part = culprit.value
          ORDER BY name COLLATE NOCASE)) AS cause,
       start_us,
       end_us
FROM (
  SELECT name AS entity, tool, start_us, nullif(end_us, 1 << 61) AS end_us, came_from, kind,
         equipment_repair, reason, culprits
  FROM entity JOIN episode USING (tool, part)
  WHERE state = 5) AS failure;
)sql";

}  // namespace

absl::Status CreateJournal(Connection& connection) { return connection.Execute(kJournal); }

absl::Status ResetHistories(Connection& connection) {
  RETURN_IF_ERROR(
      connection.Execute("DROP VIEW IF EXISTS state_history; DROP VIEW IF EXISTS failure_history"));
  for (const HistoryTable& table : kHistoryTables) {
    RETURN_IF_ERROR(connection.Execute(absl::StrCat("DROP TABLE IF EXISTS ", table.name)));
  }
  return connection.Execute(kHistories);
}

}  // namespace fabtrack::storage
