hmtree_need(nlohmann_json nlohmann/json/releases/download/v3.11.3/json.tar.xz
            d6c65aca6b1ed68e7a182f4757257b107ae403032760ed6ef121c9d55e81757d 3.9)
hmtree_need(CLI11 CLIUtils/CLI11/archive/refs/tags/v2.4.2.tar.gz
            f2d893a65c3b1324c50d4e682c0cdc021dd0477ae2c048544f39eed6654b699a)
set(PUGIXML_INSTALL OFF CACHE BOOL "")
hmtree_need(pugixml zeux/pugixml/releases/download/v1.15/pugixml-1.15.tar.gz
            655ade57fa703fb421c2eb9a0113b5064bddb145d415dd1f88c79353d90d511a)
hmtree_need_zip()

add_library(hmtree_io INTERFACE)
target_link_libraries(hmtree_io INTERFACE nlohmann_json::nlohmann_json pugixml::pugixml hmtree_zip)
target_compile_definitions(hmtree_io INTERFACE HMTREE_ALL_FORMATS)

file(GLOB tool_sources CONFIGURE_DEPENDS tool/*.cpp)
add_executable(hmtree_cli ${tool_sources})
target_link_libraries(hmtree_cli PRIVATE hmtree_program hmtree::compiled hmtree_io CLI11::CLI11)
target_compile_definitions(hmtree_cli PRIVATE HMTREE_VERSION="${PROJECT_VERSION}")
set_target_properties(hmtree_cli PROPERTIES OUTPUT_NAME hmtree UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(tool/compiled_emissions.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                                                                   COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
# Parsing options and printing are most of the tool's code, and none of its time.
target_compile_options(hmtree_cli PRIVATE $<$<CONFIG:Release>:-O1>)

hmtree_add_program(paper_experiments paper/paper_experiments.cpp)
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
