# Each dependency is found if it is there, and fetched only if it is both missing and needed.
include(FetchContent)
if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)
endif()

macro(hmtree_fetch name url sha256)
  FetchContent_Declare(${name} URL ${url} URL_HASH SHA256=${sha256} ${ARGN})
  FetchContent_MakeAvailable(${name})
endmacro()

# Sets hmtree_fetched_eigen to its folder, if it was fetched.
function(hmtree_need_eigen)
  if(TARGET Eigen3::Eigen)
    return()
  endif()
  # Asking for 3.4 would reject Eigen 5, and asking for a range would reject 3.4.0.
  find_package(Eigen3 QUIET NO_MODULE)
  if(Eigen3_FOUND AND Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "hmtree needs Eigen 3.4 or later, but found ${Eigen3_VERSION} in ${Eigen3_DIR}. "
                        "Set Eigen3_DIR, or -DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON to fetch it.")
  endif()
  if(Eigen3_FOUND)
    return()
  endif()
  # Only the headers are wanted; naming a folder without a CMakeLists.txt skips Eigen's own project.
  hmtree_fetch(eigen https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz
               8586084f71f9bde545ee7fa6d00288b264a2b7ac3607b974e54d13e7162c1c72 SOURCE_SUBDIR Eigen)
  add_library(Eigen3::Eigen INTERFACE IMPORTED GLOBAL)
  target_include_directories(Eigen3::Eigen INTERFACE ${eigen_SOURCE_DIR})
  set(hmtree_fetched_eigen ${eigen_SOURCE_DIR} PARENT_SCOPE)
endfunction()

# hmtree_need(PACKAGE ARCHIVE_ON_GITHUB SHA256 [LEAST_VERSION])
macro(hmtree_need package archive sha256)
  find_package(${package} ${ARGN} QUIET)
  if(NOT ${package}_FOUND)
    hmtree_fetch(${package} https://github.com/${archive} ${sha256})
  endif()
endmacro()

# Defines pugixml::pugixml.
macro(hmtree_need_xml)
  set(PUGIXML_INSTALL OFF CACHE BOOL "")
  if(HMTREE_STATIC_DEPENDENCIES)
    # Its package prefers the shared library, or has no other.
    set(CMAKE_DISABLE_FIND_PACKAGE_pugixml ON)
    find_path(PUGIXML_INCLUDE_DIR pugixml.hpp)
    find_library(PUGIXML_ARCHIVE libpugixml.a)
  endif()
  if(PUGIXML_INCLUDE_DIR AND PUGIXML_ARCHIVE)
    add_library(pugixml::pugixml INTERFACE IMPORTED)
    target_include_directories(pugixml::pugixml INTERFACE ${PUGIXML_INCLUDE_DIR})
    target_link_libraries(pugixml::pugixml INTERFACE ${PUGIXML_ARCHIVE})
  else()
    hmtree_need(pugixml zeux/pugixml/releases/download/v1.15/pugixml-1.15.tar.gz
                655ade57fa703fb421c2eb9a0113b5064bddb145d415dd1f88c79353d90d511a)
  endif()
endmacro()

# Defines hmtree_zip: zlib, and the minizip that comes with its source but is packaged apart.
macro(hmtree_need_zip)
  if(HMTREE_STATIC_DEPENDENCIES)
    set(CMAKE_FIND_LIBRARY_SUFFIXES .a)
  endif()
  find_package(ZLIB QUIET)
  find_path(MINIZIP_INCLUDE_DIR minizip/unzip.h)
  find_library(MINIZIP_LIBRARY minizip)
  if(ZLIB_FOUND AND MINIZIP_INCLUDE_DIR AND MINIZIP_LIBRARY)
    add_library(hmtree_zip INTERFACE)
    target_include_directories(hmtree_zip SYSTEM INTERFACE ${MINIZIP_INCLUDE_DIR})
    target_link_libraries(hmtree_zip INTERFACE ${MINIZIP_LIBRARY} ZLIB::ZLIB)
  else()
    # zlib's own project does not build minizip, so it is skipped as Eigen's is.
    hmtree_fetch(zlib https://github.com/madler/zlib/releases/download/v1.3.1/zlib-1.3.1.tar.gz
                 9a93b2b7dfdac77ceba5a558a580e74667dd6fede4585b91eefb60f03b72df23 SOURCE_SUBDIR doc)
    enable_language(C)
    set(zip_sources adler32 crc32 deflate inffast inflate inftrees trees zutil
                    contrib/minizip/ioapi contrib/minizip/unzip contrib/minizip/zip)
    list(TRANSFORM zip_sources REPLACE ".+" "${zlib_SOURCE_DIR}/\\0.c")
    add_library(hmtree_zip STATIC EXCLUDE_FROM_ALL ${zip_sources})
    target_include_directories(hmtree_zip SYSTEM PUBLIC ${zlib_SOURCE_DIR} ${zlib_SOURCE_DIR}/contrib)
  endif()
endmacro()
