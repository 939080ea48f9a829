# Builds the dashboard's files, which the daemon embeds.
find_program(NPM_PROGRAM npm REQUIRED)
find_program(NODE_PROGRAM node REQUIRED)

set(installed ${CMAKE_CURRENT_BINARY_DIR}/installed.stamp)
add_custom_command(OUTPUT ${installed}
  COMMAND ${NPM_PROGRAM} ci --ignore-scripts --no-audit --no-fund --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E touch ${installed}
  DEPENDS package-lock.json
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Installing the dashboard's packages")

file(GLOB_RECURSE inputs CONFIGURE_DEPENDS
  src/* static/* ${PROJECT_SOURCE_DIR}/proto/*.proto ${PROJECT_SOURCE_DIR}/examples/*.yaml)
list(FILTER inputs EXCLUDE REGEX "/src/gen/")
add_custom_command(OUTPUT ${FABTRACK_WEB_FILES}
  COMMAND ${NODE_PROGRAM} build.mjs ${FABTRACK_WEB_DIR}
  DEPENDS ${installed} ${inputs} build.mjs generate.mjs tsconfig.json
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Building the dashboard")
add_custom_target(fabtrack_web DEPENDS ${FABTRACK_WEB_FILES})
