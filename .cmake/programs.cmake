# Settings for this project's own programs. None of them reaches a user of hmtree::hmtree.
option(HMTREE_NATIVE "Build this project's programs for this processor" OFF)
option(HMTREE_WERROR "Treat warnings in this project's programs as errors" OFF)
set(HMTREE_SHARED_DIR "${PROJECT_SOURCE_DIR}/../shared"
    CACHE PATH "Real data, known answers and the speed baseline; what needs them is skipped without")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20) # for Catch2 too, whose string_view support depends on it
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_library(hmtree_program INTERFACE)
target_link_libraries(hmtree_program INTERFACE hmtree::hmtree)
target_compile_options(hmtree_program INTERFACE -Wall -Wextra -Wpedantic -Wconversion
                                                $<$<BOOL:${HMTREE_WERROR}>:-Werror>)
target_compile_definitions(hmtree_program INTERFACE HMTREE_SHARED_DIR="${HMTREE_SHARED_DIR}")

include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-march=native HMTREE_HAS_MARCH_NATIVE)
set(hmtree_native_flag $<$<BOOL:${HMTREE_HAS_MARCH_NATIVE}>:-march=native>)
if(HMTREE_NATIVE)
  target_compile_options(hmtree_program INTERFACE ${hmtree_native_flag})
endif()
target_compile_options(hmtree_compiled PRIVATE -Wall -Wextra -Wpedantic -Wconversion $<$<BOOL:${HMTREE_WERROR}>:-Werror>)

# add_executable, for a program that is built only when asked for.
function(hmtree_add_program name)
  add_executable(${name} EXCLUDE_FROM_ALL ${ARGN})
  target_link_libraries(${name} PRIVATE hmtree_program hmtree::compiled)
endfunction()
