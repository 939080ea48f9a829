# How a folder declares its library, program or tests. Each function takes a target's name, and
#   USES       the project's folders whose headers it includes, such as core/e10
#   LIBRARIES  the outside libraries that it includes, besides Abseil
#   SOURCES    its .cc files; by default all of the folder's that no earlier target has taken
#
# A folder may use only those that were declared before it, so no two can include each other.
# `./dev lint` holds each #include to these declarations, which it reads from build/folders.txt.

set(FABTRACK_FOLDER_LIST ${PROJECT_BINARY_DIR}/folders.txt)
file(WRITE ${FABTRACK_FOLDER_LIST} "")

# Makes `target` what other folders get when they use the current one, and gives in `out_targets`
# what the current one gets from the folders in `uses`.
function(fabtrack_declare_folder target uses libraries out_targets)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  set(targets "")
  foreach(used IN LISTS uses)
    get_property(used_target GLOBAL PROPERTY fabtrack_folder_${used})
    if(NOT used_target)
      message(FATAL_ERROR "${folder} may not use ${used}, which is not a layer below it: that "
        "would allow a cycle. docs/architecture.md gives the order of the folders.")
    endif()
    list(APPEND targets ${used_target})
  endforeach()
  get_target_property(type ${target} TYPE)
  if(NOT type STREQUAL EXECUTABLE)
    set_property(GLOBAL PROPERTY fabtrack_folder_${folder} ${target})
  endif()
  string(JOIN " " line ${folder} ${uses} ${libraries})
  file(APPEND ${FABTRACK_FOLDER_LIST} "${line}\n")
  set(${out_targets} ${targets} PARENT_SCOPE)
endfunction()

# `glob` is GLOB, or GLOB_RECURSE to take also the sources of subfolders that have no CMakeLists.txt.
function(fabtrack_configure target glob)
  cmake_parse_arguments(ARG "" "" "USES;LIBRARIES;SOURCES" ${ARGN})
  if(NOT ARG_SOURCES)
    file(${glob} ARG_SOURCES CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
    get_property(taken DIRECTORY PROPERTY fabtrack_taken_sources)
    list(REMOVE_ITEM ARG_SOURCES ${taken})
    list(FILTER ARG_SOURCES EXCLUDE REGEX "node_modules/")
    file(GLOB own_lists RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
    foreach(own_list IN LISTS own_lists)
      cmake_path(GET own_list PARENT_PATH subfolder)
      list(FILTER ARG_SOURCES EXCLUDE REGEX "^${subfolder}/")
    endforeach()
  endif()
  set_property(DIRECTORY APPEND PROPERTY fabtrack_taken_sources ${ARG_SOURCES})
  fabtrack_declare_folder(${target} "${ARG_USES}" "${ARG_LIBRARIES}" used_targets)
  target_sources(${target} PRIVATE ${ARG_SOURCES})
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_link_libraries(${target} PUBLIC ${used_targets} ${ARG_LIBRARIES} ${FABTRACK_ABSEIL})
  # Designated initialisers that leave fields at their defaults are the house style.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
endfunction()

function(fabtrack_library target)
  add_library(${target} STATIC)
  fabtrack_configure(${target} GLOB ${ARGN})
endfunction()

function(fabtrack_program target)
  add_executable(${target})
  fabtrack_configure(${target} GLOB ${ARGN})
  target_compile_definitions(${target} PRIVATE FABTRACK_VERSION="${PROJECT_VERSION}")
endfunction()

function(fabtrack_test target)
  add_executable(${target})
  fabtrack_configure(${target} GLOB_RECURSE ${ARGN})
  target_link_libraries(${target} PRIVATE GTest::gmock_main)
  # Optimising test bodies takes longer than running them.
  target_compile_options(${target} PRIVATE -O0)
  target_compile_definitions(${target} PRIVATE FABTRACK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  set(timeout 300)
  if(CMAKE_CXX_FLAGS MATCHES "sanitize")
    set(timeout 1800)
  endif()
  # A cluster's six processes need both cores: beside another test, their jobs would starve.
  string(COMPARE EQUAL ${target} cluster_test alone)
  gtest_discover_tests(${target}
    DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT ${timeout} LABELS ${target} RUN_SERIAL ${alone})
endfunction()

# A test in another language, which runs in its own folder and drives the built programs.
function(fabtrack_script_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT FABTRACK_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 600)
endfunction()
