# Tests that each compile a program of their own.

function(hmtree_test_example name expected)
  set_target_properties(${name} PROPERTIES EXCLUDE_FROM_ALL FALSE)
  add_test(NAME example_${name} COMMAND ${ARGN} $<TARGET_FILE:${name}>)
  set_tests_properties(example_${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()

hmtree_test_example(custom_emission "rates (4.9|5.0|5.1) and 0.5")
hmtree_test_example(custom_transition "rate 0.10, with 6 free")
hmtree_test_example(censored_lifetimes "modelled:  20 and (39|40|41)")
hmtree_test_example(wavelet_denoising "noisy, [0-9][.][0-9] denoised")

foreach(release release_1 release_2)
  hmtree_add_test_program(${release} release/${release}.cpp)
  target_compile_options(${release} PRIVATE -O0)
  add_test(NAME ${release} COMMAND ${release})
endforeach()

set(ways installed archive fetch subdirectory include compiled fetched_eigen)
if(HMTREE_X86_KERNELS AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  list(APPEND ways mixed)
  add_test(NAME symbols COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consumer/symbols $<TARGET_FILE:hmtree_compiled>
                                ${PROJECT_BINARY_DIR}/CMakeFiles)
endif()
foreach(way ${ways})
  add_test(NAME consumer_${way} COMMAND ${CMAKE_COMMAND} -E env CXX=${CMAKE_CXX_COMPILER}
                                        ${CMAKE_CURRENT_SOURCE_DIR}/consumer/run ${way} ${PROJECT_BINARY_DIR})
  set_tests_properties(consumer_${way} PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: ")
endforeach()

add_library(complete_policy OBJECT compile_errors/missing_member.cpp)
target_link_libraries(complete_policy PRIVATE hmtree_program)
get_target_property(eigen_dirs Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
foreach(member log_density statistics sample law update)
  add_test(NAME lacks_${member} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/compile_errors/run ${member} ${CMAKE_CXX_COMPILER}
                                        -I${PROJECT_SOURCE_DIR}/include -isystem ${eigen_dirs})
endforeach()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
hmtree_add_test_program(mpi_test mpi/main.cpp)
target_link_libraries(mpi_test PRIVATE MPI::MPI_CXX)
# Open MPI's switches for running as root, with more ranks than cores, and over shared memory alone.
set(mpirun
    ${CMAKE_COMMAND} -E env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
    OMPI_MCA_plm=isolated ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG})
foreach(ranks 1 2 3)
  add_test(NAME mpi_${ranks} COMMAND ${mpirun} ${ranks} $<TARGET_FILE:mpi_test>)
  set_tests_properties(mpi_${ranks} PROPERTIES TIMEOUT 120)
endforeach()
hmtree_add_test_program(release_1_mpi release/release_1_mpi.cpp)
target_link_libraries(release_1_mpi PRIVATE MPI::MPI_CXX)
target_compile_options(release_1_mpi PRIVATE -O0)
add_test(NAME release_1_mpi COMMAND ${mpirun} 2 $<TARGET_FILE:release_1_mpi>)
hmtree_test_example(distributed_fit "mean sizes 10.0 and 13.0" ${mpirun} 2)

# Other scripts build these. Listing them here gives them a compile command, for the linter and for editors.
file(GLOB fuzz_targets fuzz/*.cpp)
add_library(built_elsewhere OBJECT EXCLUDE_FROM_ALL consumer/contract.cpp consumer/two_widths.cpp ${fuzz_targets})
target_link_libraries(built_elsewhere PRIVATE hmtree_program hmtree_io)
