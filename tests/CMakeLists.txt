hmtree_need(Catch2 catchorg/Catch2/archive/refs/tags/v3.7.1.tar.gz
            c991b247a1a0d7bb9c39aa35faf0fe9e19764213f28ffba3109388e62ee0269c)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# hmtree_add_test_program(NAME SOURCE...): a program that the default target builds.
function(hmtree_add_test_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE hmtree_program hmtree::compiled hmtree_io)
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE HMTREE_FIXTURES_DIR="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
  # GCC 12 warns inside its own AVX-512 header on Eigen's reductions, which the tests use and the library avoids.
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)
endfunction()

if(TARGET Catch2::Catch2WithMain AND NOT Catch2_VERSION MATCHES "^2")
  add_library(catch_main INTERFACE)
  target_link_libraries(catch_main INTERFACE Catch2::Catch2WithMain)
else()
  add_library(catch_main STATIC support/main.cpp)
  target_link_libraries(catch_main PUBLIC Catch2::Catch2)
  target_compile_options(catch_main PRIVATE -O0)
endif()

# hmtree_add_suite(NAME FOLDER...): the folders' tests as one translation unit, which saves most of the compiling.
function(hmtree_add_suite name)
  list(TRANSFORM ARGN APPEND /*_test.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  hmtree_add_test_program(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE catch_main)
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  add_test(NAME ${name} COMMAND ${name}_tests --filenames-as-tags "~[#shared_files_test]")
  set_tests_properties(${name} PROPERTIES LABELS library)
endfunction()

hmtree_add_suite(core support tree transition inference learning)
hmtree_add_suite(emission emission)
hmtree_add_suite(analysis analysis film report)
hmtree_add_suite(regression regression)
hmtree_add_suite(io io study)
target_link_libraries(io_tests PRIVATE hmtree_study)

# The kernels of each instruction set that this processor has.
if(HMTREE_X86_KERNELS)
  foreach(set sse2 avx2 avx512)
    foreach(suite core emission)
      add_test(NAME ${suite}_${set} COMMAND ${suite}_tests)
      set_tests_properties(${suite}_${set} PROPERTIES ENVIRONMENT HMTREE_INSTRUCTION_SET=${set}
                                                      SKIP_REGULAR_EXPRESSION "on this processor it must be")
    endforeach()
  endforeach()
endif()

# Without hmtree::compiled, and for this processor.
add_executable(header_only_tests header_only/typed_test.cpp)
target_link_libraries(header_only_tests PRIVATE hmtree_program catch_main)
target_include_directories(header_only_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(header_only_tests PRIVATE ${hmtree_native_flag} $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized -Wno-uninitialized>)
add_test(NAME header_only COMMAND header_only_tests)

# Each tool/SUBJECT_test.py is the test tool_SUBJECT.
set(tool_test_arguments $<TARGET_FILE:hmtree_cli> ${HMTREE_SHARED_DIR})
file(GLOB tool_tests CONFIGURE_DEPENDS tool/*_test.py)
list(FILTER tool_tests EXCLUDE REGEX /real_data_test.py$)
foreach(script ${tool_tests})
  string(REGEX REPLACE ".*/(.*)_test.py" "tool_\\1" name ${script})
  add_test(NAME ${name} COMMAND ${Python3_EXECUTABLE} ${script} ${tool_test_arguments})
  set_tests_properties(${name} PROPERTIES LABELS library)
endforeach()

foreach(release 1 2)
  add_test(NAME release_${release}_tool COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/release/release_${release}.sh $<TARGET_FILE:hmtree_cli>)
endforeach()

function(hmtree_add_shared_test name)
  if(EXISTS ${HMTREE_SHARED_DIR}/conformance/run.py)
    add_test(NAME ${name} COMMAND ${ARGN})
  else()
    add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "skipped: ${HMTREE_SHARED_DIR} is absent")
    set_tests_properties(${name} PROPERTIES SKIP_REGULAR_EXPRESSION skipped)
  endif()
endfunction()

hmtree_add_shared_test(real_files $<TARGET_FILE:io_tests> --filenames-as-tags "[#shared_files_test]")
set_tests_properties(real_files PROPERTIES LABELS library)
foreach(prefix core model family fit film given death branch trait spread)
  hmtree_add_shared_test(conformance_${prefix} ${Python3_EXECUTABLE} ${HMTREE_SHARED_DIR}/conformance/run.py
                         $<TARGET_FILE:hmtree_cli> ${prefix}-)
  set_tests_properties(conformance_${prefix} PROPERTIES LABELS library)
endforeach()
hmtree_add_shared_test(layouts ${Python3_EXECUTABLE} ${HMTREE_SHARED_DIR}/conformance/layouts.py $<TARGET_FILE:hmtree_cli>)
hmtree_add_shared_test(more_layouts ${Python3_EXECUTABLE} ${HMTREE_SHARED_DIR}/conformance/layouts.py $<TARGET_FILE:hmtree_cli>
                       ${HMTREE_SHARED_DIR}/data/more-layouts)
set_tests_properties(layouts more_layouts PROPERTIES LABELS library)
hmtree_add_shared_test(real_data ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/tool/real_data_test.py ${tool_test_arguments})

set(docs_test ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/docs/docs_test.py ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
add_test(NAME manual COMMAND ${docs_test} Manual)
add_test(NAME tutorial COMMAND ${docs_test} Tutorial)
set_target_properties(quick_start tutorial PROPERTIES EXCLUDE_FROM_ALL FALSE)

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  hmtree_add_test_program(allocation_test allocation/main.cpp)
  add_test(NAME allocation COMMAND allocation_test)
endif()

# Built and run under ThreadSanitizer by .ci/run.
hmtree_add_test_program(threads_test threads/main.cpp)
set_target_properties(threads_test PROPERTIES EXCLUDE_FROM_ALL TRUE)

option(HMTREE_LONG_TESTS "Also test the examples, MPI, compile errors and every way to use the package" OFF)
if(HMTREE_LONG_TESTS)
  include(long_tests.cmake)
endif()
