set(BENCHMARK_ENABLE_TESTING OFF)
hmtree_need(benchmark google/benchmark/archive/refs/tags/v1.9.1.tar.gz
            32131c08ee31eeff2c8968d7e874f3cb648034377dfc32a4c377fa8796d84981)

foreach(name branches calibration costs em_once films inheritance passes_to_answer trait)
  hmtree_add_program(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE hmtree_io)
endforeach()
target_link_libraries(costs PRIVATE benchmark::benchmark)
hmtree_add_program(reading reading.cpp)
target_link_libraries(reading PRIVATE hmtree_io)

add_executable(em_once_native EXCLUDE_FROM_ALL em_once.cpp)
target_link_libraries(em_once_native PRIVATE hmtree_program)
target_compile_options(em_once_native PRIVATE ${hmtree_native_flag})

# The same comparison for each way to build. These do not take HMTREE_NATIVE's flag.
function(hmtree_add_baseline name)
  add_executable(${name} EXCLUDE_FROM_ALL baseline.cpp)
  target_link_libraries(${name} PRIVATE hmtree::hmtree benchmark::benchmark)
  target_include_directories(${name} SYSTEM PRIVATE ${HMTREE_SHARED_DIR})
  target_compile_options(${name} PRIVATE ${ARGN})
endfunction()

if(EXISTS ${HMTREE_SHARED_DIR}/baseline/plain_em.hpp)
  hmtree_add_baseline(baseline_native -march=native)
  hmtree_add_baseline(baseline_avx2 -march=haswell)
  hmtree_add_baseline(baseline_portable)
  hmtree_add_baseline(baseline_compiled)
  target_link_libraries(baseline_compiled PRIVATE hmtree::compiled)
endif()
