# Each dependency is found if it is there, and fetched only if it is both missing and needed.
include(FetchContent)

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
  FetchContent_Declare(
    eigen
    GIT_REPOSITORY https://gitlab.com/libeigen/eigen.git
    GIT_TAG 3.4.0
    GIT_SHALLOW TRUE
    SOURCE_SUBDIR Eigen)
  FetchContent_MakeAvailable(eigen)
  add_library(Eigen3::Eigen INTERFACE IMPORTED GLOBAL)
  target_include_directories(Eigen3::Eigen INTERFACE ${eigen_SOURCE_DIR})
endfunction()

macro(hmtree_need package repository tag)
  find_package(${package} QUIET)
  if(NOT ${package}_FOUND)
    FetchContent_Declare(
      ${package}
      GIT_REPOSITORY https://github.com/${repository}.git
      GIT_TAG ${tag}
      GIT_SHALLOW TRUE)
    FetchContent_MakeAvailable(${package})
  endif()
endmacro()

# Defines hmtree_zip: zlib, and the minizip that comes with its source but is packaged apart.
macro(hmtree_need_zip)
  find_package(ZLIB QUIET)
  find_path(MINIZIP_INCLUDE_DIR minizip/unzip.h)
  find_library(MINIZIP_LIBRARY minizip)
  if(ZLIB_FOUND AND MINIZIP_INCLUDE_DIR AND MINIZIP_LIBRARY)
    add_library(hmtree_zip INTERFACE)
    target_include_directories(hmtree_zip SYSTEM INTERFACE ${MINIZIP_INCLUDE_DIR})
    target_link_libraries(hmtree_zip INTERFACE ${MINIZIP_LIBRARY} ZLIB::ZLIB)
  else()
    # zlib's own project does not build minizip, so it is skipped as Eigen's is.
    FetchContent_Declare(
      zlib
      GIT_REPOSITORY https://github.com/madler/zlib.git
      GIT_TAG v1.3.1
      GIT_SHALLOW TRUE
      SOURCE_SUBDIR doc)
    FetchContent_MakeAvailable(zlib)
    enable_language(C)
    set(zip_sources adler32 crc32 deflate inffast inflate inftrees trees zutil
                    contrib/minizip/ioapi contrib/minizip/unzip contrib/minizip/zip)
    list(TRANSFORM zip_sources REPLACE ".+" "${zlib_SOURCE_DIR}/\\0.c")
    add_library(hmtree_zip STATIC EXCLUDE_FROM_ALL ${zip_sources})
    target_include_directories(hmtree_zip SYSTEM PUBLIC ${zlib_SOURCE_DIR} ${zlib_SOURCE_DIR}/contrib)
  endif()
endmacro()
