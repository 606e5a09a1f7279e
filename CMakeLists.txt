cmake_minimum_required(VERSION 3.21)
project(
  hmtree
  VERSION 1.0.0
  DESCRIPTION "Hidden Markov models on trees with coupled branches"
  LANGUAGES CXX)

option(HMTREE_BUILD_COMPILED "Add the target hmtree::compiled" ${PROJECT_IS_TOP_LEVEL})
option(HMTREE_BUILD_TOOL "Build the hmtree tool, and offer the examples as targets" ${PROJECT_IS_TOP_LEVEL})
option(HMTREE_BUILD_TESTS "Build the tests" OFF)
option(HMTREE_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(HMTREE_BUILD_PYTHON "Build the Python extension in place of the tool; pip sets it" OFF)
option(HMTREE_STATIC_DEPENDENCIES "Link pugixml, zlib and minizip statically, fetching them if need be" OFF)
option(HMTREE_INSTALL "Add install and package rules" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)
include(.cmake/dependencies.cmake)

hmtree_need_eigen()
find_package(Threads REQUIRED)
add_library(hmtree INTERFACE)
add_library(hmtree::hmtree ALIAS hmtree)
target_include_directories(hmtree INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(hmtree INTERFACE cxx_std_20)
target_link_libraries(hmtree INTERFACE Eigen3::Eigen Threads::Threads)

if(HMTREE_BUILD_COMPILED OR HMTREE_BUILD_TOOL OR HMTREE_BUILD_TESTS OR HMTREE_BUILD_BENCHMARKS)
  include(.cmake/compiled.cmake)
endif()
if(HMTREE_BUILD_TOOL OR HMTREE_BUILD_TESTS OR HMTREE_BUILD_BENCHMARKS)
  include(.cmake/programs.cmake)
  add_subdirectory(examples)
endif()
if(HMTREE_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(HMTREE_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(HMTREE_INSTALL)
  include(.cmake/install.cmake)
endif()
