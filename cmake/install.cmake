# What `cmake --install` copies, and the Debian package, which has all but the libraries.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(share ${CMAKE_INSTALL_DATADIR}/fabtrack)
install(TARGETS fabtrack fabtrackd fabtrack-gem COMPONENT programs)
install(DIRECTORY proto/fabtrack DESTINATION ${share}/proto COMPONENT programs)
install(FILES storage/records/journal.proto DESTINATION ${share} COMPONENT programs)
install(DIRECTORY examples deploy/nginx deploy/prometheus DESTINATION ${share} COMPONENT programs)
set(settings deploy/fabtrackd.yaml deploy/fabtrack-gem.yaml)
set(units deploy/fabtrackd.service deploy/fabtrack-gem.service)
install(FILES ${settings} ${units} DESTINATION ${share} COMPONENT programs)
install(FILES README.md deploy/copyright TYPE DOC COMPONENT programs)
install(DIRECTORY docs TYPE DOC COMPONENT programs)

# For `find_package(fabtrack)`, as fabtrack::e10, fabtrack::client and so on.
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/fabtrack)
set(config ${CMAKE_INSTALL_LIBDIR}/cmake/fabtrack)
foreach(name IN ITEMS
    base stats e10 reliability health maintenance queueing linesim petri
    messages proto proto_support connection client)
  set_target_properties(fabtrack_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(fabtrack_${name} INTERFACE cxx_std_20)
  install(TARGETS fabtrack_${name} EXPORT fabtrack
    OBJECTS DESTINATION ${CMAKE_INSTALL_LIBDIR}/fabtrack
    INCLUDES DESTINATION ${headers})
endforeach()
install(EXPORT fabtrack NAMESPACE fabtrack:: FILE fabtrack-targets.cmake DESTINATION ${config})
install(DIRECTORY ${PROJECT_BINARY_DIR}/proto/fabtrack DESTINATION ${headers}
  FILES_MATCHING PATTERN "*.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS cmake/public_headers.txt)
file(STRINGS cmake/public_headers.txt public_headers REGEX "^[^#]")
foreach(header IN LISTS public_headers)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${headers}/${folder})
endforeach()
write_basic_package_version_file(fabtrack-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/fabtrack-config.cmake ${PROJECT_BINARY_DIR}/fabtrack-config-version.cmake
  DESTINATION ${config})

# Only the package reaches outside the prefix.
install(FILES ${settings} DESTINATION /etc/fabtrack COMPONENT service EXCLUDE_FROM_ALL)
install(FILES ${units} DESTINATION /lib/systemd/system COMPONENT service EXCLUDE_FROM_ALL)

set(CPACK_GENERATOR DEB)
set(CPACK_COMPONENTS_ALL programs service)
set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The fabtrack project <root@localhost>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "SEMI E10 equipment tracking for semiconductor fabs")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "A daemon that turns module states into histories, metrics and advice on\npreventive maintenance, with its dashboard, command line and SECS/GEM gateway.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, procps, tzdata")
# Not a dependency: a single daemon needs no etcd, and installing it starts a service.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "etcd-client, etcd-server")
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA deploy/debian/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
