# Added by the top-level project when pip builds it. pyproject.toml sets what a wheel needs of the rest.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_hmtree NOMINSIZE NB_SUPPRESS_WARNINGS native/module.cpp ../tool/main.cpp)
target_link_libraries(_hmtree PRIVATE hmtree_study CLI11::CLI11)
target_compile_definitions(_hmtree PRIVATE HMTREE_VERSION="${PROJECT_VERSION}")
target_compile_options(_hmtree PRIVATE $<$<CONFIG:Release>:-O1>)
set_source_files_properties(../tool/main.cpp PROPERTIES COMPILE_DEFINITIONS main=hmtree_tool_main)
# Our copy of zlib must not meet another in the process. A system's archive links only if it is hidden, too.
target_link_options(_hmtree PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)

install(TARGETS _hmtree LIBRARY DESTINATION .)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${SKBUILD_METADATA_DIR}/licenses)
