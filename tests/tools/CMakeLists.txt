fabtrack_script_test(tools.layers /usr/bin/python3 -B -m unittest test_layers)
