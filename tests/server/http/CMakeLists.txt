foreach(name IN ITEMS access api calendar_feed monitoring outputs)
  fabtrack_script_test(http.${name} /usr/bin/python3 -B -m unittest test_${name})
endforeach()
