find_package(Iconv REQUIRED)
find_package(pugixml REQUIRED)
find_package(simdjson REQUIRED)
find_package(ZLIB REQUIRED)
find_path(QEL_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

qel_folder_library(qel_formats qel_base qel_store)
target_link_libraries(qel_formats PRIVATE Iconv::Iconv pugixml::pugixml simdjson::simdjson ZLIB::ZLIB)
target_include_directories(qel_formats SYSTEM PRIVATE ${QEL_XXHASH_INCLUDE_DIR})

file(READ vocabulary.txt QEL_VOCABULARY)
file(CONFIGURE OUTPUT generated/vocabulary.inc CONTENT [[R"text(@QEL_VOCABULARY@)text"]] @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS vocabulary.txt)
target_include_directories(qel_formats PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
