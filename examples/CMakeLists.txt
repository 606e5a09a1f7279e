hmtree_need(nlohmann_json nlohmann/json v3.11.3)
hmtree_need(CLI11 CLIUtils/CLI11 v2.4.2)
set(PUGIXML_INSTALL OFF CACHE BOOL "")
hmtree_need(pugixml zeux/pugixml v1.15)
hmtree_need_zip()

# For programs that choose N or the transition kind at run time.
add_library(hmtree_passes STATIC EXCLUDE_FROM_ALL common/compiled_passes.cpp)
target_link_libraries(hmtree_passes PUBLIC hmtree_program)
target_compile_options(hmtree_passes INTERFACE -include${CMAKE_CURRENT_SOURCE_DIR}/common/compiled_passes.hpp)

add_library(hmtree_io INTERFACE)
target_link_libraries(hmtree_io INTERFACE nlohmann_json::nlohmann_json pugixml::pugixml hmtree_zip)
target_compile_definitions(hmtree_io INTERFACE HMTREE_ALL_FORMATS)

file(GLOB tool_sources CONFIGURE_DEPENDS tool/*.cpp)
add_executable(hmtree_cli ${tool_sources})
target_link_libraries(hmtree_cli PRIVATE hmtree_passes hmtree_io CLI11::CLI11)
target_compile_definitions(hmtree_cli PRIVATE HMTREE_VERSION="${PROJECT_VERSION}")
set_target_properties(hmtree_cli PROPERTIES OUTPUT_NAME hmtree UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(tool/compiled_emissions.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                                                   COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
# Parsing options and printing are most of the tool's code, and none of its time.
target_compile_options(hmtree_cli PRIVATE $<$<CONFIG:Release>:-O1>)

hmtree_add_program(paper_experiments paper/paper_experiments.cpp)
target_link_libraries(paper_experiments PRIVATE hmtree_passes)

foreach(name quick_start custom_emission custom_transition censored_lifetimes wavelet_denoising)
  hmtree_add_program(${name} ${name}.cpp)
endforeach()

hmtree_add_program(tutorial tutorial.cpp)
target_link_libraries(tutorial PRIVATE hmtree_io)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_CXX_FOUND)
  hmtree_add_program(distributed_fit distributed_fit.cpp)
  target_link_libraries(distributed_fit PRIVATE MPI::MPI_CXX)
endif()
