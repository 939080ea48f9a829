fabtrack_script_test(python.client /usr/bin/python3 -B run.py)
