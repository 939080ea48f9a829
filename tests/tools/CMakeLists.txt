fabtrack_script_test(tools.layers /usr/bin/python3 -B -m unittest test_layers)
fabtrack_script_test(tools.demo_cluster ${PROJECT_SOURCE_DIR}/tools/demo_cluster.sh --once)
set_tests_properties(tools.demo_cluster PROPERTIES RUN_SERIAL TRUE)
