if(NOT TARGET qel_python)
  return()
endif()
# `tools/dev test` puts an interpreter that has requirements.txt first on the PATH.
add_test(NAME python COMMAND python3 -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(python PROPERTIES
  COST 500
  ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;QEL_COMMAND=$<TARGET_FILE:qel>"
  SKIP_REGULAR_EXPRESSION "No module named pytest")
