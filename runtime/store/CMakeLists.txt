find_package(Threads REQUIRED)
find_path(QEL_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)
find_library(QEL_XXHASH_LIBRARY xxhash REQUIRED)

qel_folder_library(qel_store qel_base)
target_include_directories(qel_store SYSTEM PRIVATE ${QEL_XXHASH_INCLUDE_DIR})
target_link_libraries(qel_store PRIVATE qel_audit qel_index qel_vectors qel_vocabulary ${QEL_XXHASH_LIBRARY} Threads::Threads)

# Some builds of xxHash can pick the widest vector instructions at run time.
include(CheckLibraryExists)
check_library_exists(${QEL_XXHASH_LIBRARY} XXH3_64bits_dispatch "" QEL_XXHASH_DISPATCH)
if(QEL_XXHASH_DISPATCH)
  target_compile_definitions(qel_store PRIVATE QEL_XXHASH_DISPATCH)
endif()
