# How the project's own libraries, programs and tests are declared. Each takes
#   SOURCES  its .cc files
#   DEPS     what it links

function(fabtrack_configure target)
  cmake_parse_arguments(ARG "" "" "SOURCES;DEPS" ${ARGN})
  target_sources(${target} PRIVATE ${ARG_SOURCES})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_link_libraries(${target} PUBLIC ${ARG_DEPS})
  # Designated initialisers that leave fields at their defaults are the house style.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
endfunction()

function(fabtrack_library target)
  add_library(${target} STATIC)
  fabtrack_configure(${target} ${ARGN})
endfunction()

function(fabtrack_program target)
  add_executable(${target})
  fabtrack_configure(${target} ${ARGN})
  target_compile_definitions(${target} PRIVATE FABTRACK_VERSION="${PROJECT_VERSION}")
endfunction()

function(fabtrack_test target)
  add_executable(${target})
  fabtrack_configure(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE GTest::gmock_main)
  # Optimising test bodies takes longer than running them.
  target_compile_options(${target} PRIVATE -O0)
  target_compile_definitions(${target} PRIVATE FABTRACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  set(timeout 300)
  if(CMAKE_CXX_FLAGS MATCHES "sanitize")
    set(timeout 1800)
  endif()
  gtest_discover_tests(${target}
    DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT ${timeout} LABELS ${target})
endfunction()

# A test in another language, which runs in its own folder and drives the built programs.
function(fabtrack_script_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT FABTRACK_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 600)
endfunction()
