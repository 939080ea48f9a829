fabtrack_test(proto_test USES proto proto/support proto/yaml)
