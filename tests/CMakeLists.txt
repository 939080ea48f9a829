find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

# The folders of the product, after those that help to test it.
foreach(folder IN ITEMS
    support e2e core proto storage import server clients deploy docs tools property cluster fuzz bench)
  add_subdirectory(${folder})
endforeach()
