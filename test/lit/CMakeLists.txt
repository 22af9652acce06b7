configure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_file(QEL_LIT NAMES lit.py lit REQUIRED
          HINTS ${LLVM_INSTALL_PREFIX}/build/utils/lit ${LLVM_TOOLS_BINARY_DIR})
add_test(NAME lit COMMAND Python3::Interpreter ${QEL_LIT} -sv ${CMAKE_CURRENT_BINARY_DIR})
set_tests_properties(lit PROPERTIES COST 1000)  # the longest starts first
