fabtrack_test(storage_test USES storage/records storage tests/support LIBRARIES SQLite::SQLite3)
