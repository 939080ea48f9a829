# The stored form of values, with no SQLite.
fabtrack_library(fabtrack_codecs
  SOURCES bytes.cc history_codec.cc job_record.cc record.cc upkeep_record.cc value_codec.cc
  DEPS fabtrack_maintenance PkgConfig::xxhash)

fabtrack_library(fabtrack_storage
  SOURCES
    backup.cc
    blocks.cc
    catalog_store.cc
    changes_json.cc
    database.cc
    failures.cc
    journal.cc
    migration.cc
    pages.cc
    pending_writes.cc
    projection.cc
    queries.cc
    readings.cc
    replay.cc
    schema.cc
    sqlite.cc
    subjects.cc
    tool_update.cc
    upkeep.cc
    verify.cc
    wal.cc
  DEPS fabtrack_codecs fabtrack_reliability SQLite::SQLite3 Threads::Threads)
