fabtrack_test(storage_test USES storage tests/support)
