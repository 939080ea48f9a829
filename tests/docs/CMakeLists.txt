fabtrack_script_test(docs.commands /usr/bin/python3 -B -m unittest test_commands)
