# Link options that shorten a command's start, which is a third of its time on a small cohort.
include(CheckCXXSourceRuns)

# Adds the option if a program that is linked with it also runs: an old C library may not load one.
function(qel_link_if_it_works option result)
  set(CMAKE_REQUIRED_FLAGS -fPIE)
  set(CMAKE_REQUIRED_LINK_OPTIONS -pie LINKER:--fatal-warnings LINKER:${option})
  if(NOT CMAKE_CROSSCOMPILING)
    check_cxx_source_runs("int zero, *volatile at = &zero; int main() { return *at; }" ${result})
  endif()
  if(${result})
    add_link_options(LINKER:${option})
  endif()
endfunction()

# LLVM's package names libraries, Z3 among them, that nothing here calls.
add_link_options(LINKER:--as-needed)
# What is left of LLVM is relocated at every start. Packed, the list of places is 24 kB, not 2 MB.
add_link_options(LINKER:--gc-sections)
qel_link_if_it_works(-z,pack-relative-relocs QEL_PACKS_RELOCATIONS)
# A program that the linker writes through a mapping stays cached in small pages, which map slowly.
qel_link_if_it_works(--no-mmap-output-file QEL_WRITES_PROGRAMS)
