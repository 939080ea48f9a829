foreach(name IN ITEMS access api calendar_feed framing monitoring outputs proxy reload tls)
  fabtrack_script_test(http.${name} /usr/bin/python3 -B -m unittest test_${name})
endforeach()
