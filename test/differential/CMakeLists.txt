# Run by the python3 on the PATH, where tools/dev puts Z3; skipped if that has none.
function(qel_differential_test name script)
  add_test(NAME differential.${name}
           COMMAND sh -c "python3 -c 'import z3' || exit 77; exec python3 -B \"$@\"" sh
                   ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN} --bin ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
  set_tests_properties(differential.${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

qel_differential_test(long run.py long --rounds 2 --jobs 1)
qel_differential_test(loops loops.py --rounds 9)
if(NOT QEL_SANITIZE)
  qel_differential_test(short run.py short --rounds 2 --jobs 1)
  qel_differential_test(tiny run.py tiny --size 1 --jobs 1)
  qel_differential_test(anchored run.py anchored --rounds 4 --jobs 1)
  qel_differential_test(many run.py many --rounds 2 --jobs 1)
endif()
