hmtree_need(nlohmann_json nlohmann/json/releases/download/v3.11.3/json.tar.xz
            d6c65aca6b1ed68e7a182f4757257b107ae403032760ed6ef121c9d55e81757d 3.9)
hmtree_need(CLI11 CLIUtils/CLI11/archive/refs/tags/v2.4.2.tar.gz
            f2d893a65c3b1324c50d4e682c0cdc021dd0477ae2c048544f39eed6654b699a)
hmtree_need_xml()
hmtree_need_zip()

add_library(hmtree_io INTERFACE)
target_link_libraries(hmtree_io INTERFACE nlohmann_json::nlohmann_json pugixml::pugixml hmtree_zip)
target_compile_definitions(hmtree_io INTERFACE HMTREE_ALL_FORMATS)

# The layer hmtree/study, compiled once for this project's programs. It is not installed, since it must share their flags.
set(sources ${PROJECT_SOURCE_DIR}/include/hmtree/compiled)
add_library(hmtree_study STATIC ${sources}/study_models.cpp ${sources}/study_commands.cpp)
target_link_libraries(hmtree_study PUBLIC hmtree_program hmtree::compiled hmtree_io)
target_compile_definitions(hmtree_study PUBLIC HMTREE_STUDY_COMPILED)
# The kernels and the core take most of a command's time, and this layer most of a build's.
option(HMTREE_QUICK_BUILD "Optimise the tool lightly outside its kernels, for a shorter build" OFF)
if(HMTREE_QUICK_BUILD)
  set(light_options -Og)
  set_source_files_properties(${sources}/library.cpp TARGET_DIRECTORY hmtree_compiled PROPERTIES COMPILE_OPTIONS -O2)
else()
  set(light_options -O1)
  set_source_files_properties(${sources}/study_models.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
endif()
target_compile_options(hmtree_study PRIVATE $<$<CONFIG:Release>:${light_options}>)

if(HMTREE_BUILD_PYTHON)
  add_subdirectory(python)
  return()
endif()

add_executable(hmtree_cli tool/main.cpp)
target_link_libraries(hmtree_cli PRIVATE hmtree_study CLI11::CLI11)
target_compile_definitions(hmtree_cli PRIVATE HMTREE_VERSION="${PROJECT_VERSION}")
target_compile_options(hmtree_cli PRIVATE $<$<CONFIG:Release>:${light_options}>)
set_target_properties(hmtree_cli PROPERTIES OUTPUT_NAME hmtree)

hmtree_add_program(paper_experiments paper/paper_experiments.cpp)
foreach(name quick_start custom_emission custom_transition censored_lifetimes wavelet_denoising)
  hmtree_add_program(${name} ${name}.cpp)
endforeach()

hmtree_add_program(tutorial tutorial.cpp)
target_link_libraries(tutorial PRIVATE hmtree_study)

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_CXX_FOUND)
  hmtree_add_program(distributed_fit distributed_fit.cpp)
  target_link_libraries(distributed_fit PRIVATE MPI::MPI_CXX)
endif()
