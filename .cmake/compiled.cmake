# hmtree::compiled: the same headers, with the core's non-template code and its kernels built once.
set(sources ${PROJECT_SOURCE_DIR}/include/hmtree/compiled)

add_library(hmtree_compiled STATIC ${sources}/library.cpp)
add_library(hmtree::compiled ALIAS hmtree_compiled)
target_link_libraries(hmtree_compiled PUBLIC hmtree)
target_compile_definitions(hmtree_compiled PUBLIC HMTREE_COMPILED)
set_target_properties(hmtree_compiled PROPERTIES EXPORT_NAME compiled POSITION_INDEPENDENT_CODE ON)

# The library is optimised in every build type: a project that sets none should still be fast.
set(HMTREE_COMPILED_OPTIONS -O3 CACHE STRING "How hmtree::compiled is optimised")
target_compile_options(hmtree_compiled PRIVATE ${HMTREE_COMPILED_OPTIONS} -fno-semantic-interposition)

# hmtree_add_kernels(NAME FLAG...). Link-time optimisation could move their code to where it must not run.
function(hmtree_add_kernels name)
  string(TOLOWER hmtree_kernels_${name} target)
  add_library(${target} OBJECT ${sources}/kernels.cpp)
  target_link_libraries(${target} PRIVATE hmtree)
  target_compile_definitions(${target} PRIVATE HMTREE_COMPILED HMTREE_KERNELS=k${name}Kernels)
  target_compile_options(${target} PRIVATE ${HMTREE_COMPILED_OPTIONS} -fno-semantic-interposition -fno-lto -ffp-contract=fast ${ARGN})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON INTERPROCEDURAL_OPTIMIZATION OFF)
  target_sources(hmtree_compiled PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_QUIET ON)
check_cxx_source_compiles("int main() { return __x86_64__; }" HMTREE_X86_KERNELS)
if(HMTREE_X86_KERNELS)
  target_compile_definitions(hmtree_compiled PRIVATE HMTREE_X86_KERNELS)
  hmtree_add_kernels(Baseline -mno-avx)
  hmtree_add_kernels(Avx2 -mavx2 -mfma -mno-avx512f -mtune=skylake)
  hmtree_add_kernels(Avx512 -mavx512f -mavx512dq -mavx512vl -mfma -mtune=skylake-avx512)
else()
  hmtree_add_kernels(Baseline)
endif()
