# An interpreter cannot load a library that was built with the sanitizers.
if(QEL_SANITIZE OR QEL_FUZZ)
  return()
endif()

# The package is importable from the build tree, with PYTHONPATH=build/python.
set(package ${PROJECT_BINARY_DIR}/python/qel)
file(MAKE_DIRECTORY ${package})
file(GLOB modules RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/qel CONFIGURE_DEPENDS qel/*.py qel/py.typed)
foreach(module ${modules})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/qel/${module} ${package}/${module} SYMBOLIC)
endforeach()

# One library holds the engine and both commands, so a wheel has one copy of LLVM. It is loaded by
# ctypes, and so suits any version of Python.
file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
add_library(qel_python MODULE ${sources})
qel_configure(qel_python)
set_property(SOURCE native/facts.cpp PROPERTY COMPILE_DEFINITIONS QEL_VERSION="${PROJECT_VERSION}")
target_link_libraries(qel_python PRIVATE qel_commands qelc_command)
target_link_options(qel_python PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/native/exports.map
  LINKER:--no-undefined LINKER:--gc-sections)
set_target_properties(qel_python PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS qel_python DESTINATION qel COMPONENT python EXCLUDE_FROM_ALL)
