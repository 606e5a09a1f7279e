include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/hmtree)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE PATTERN .clang-tidy EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC)
install(TARGETS hmtree EXPORT hmtree_targets)
if(HMTREE_BUILD_COMPILED)
  # Optional, so that the headers can be installed without building anything.
  install(TARGETS hmtree_compiled EXPORT hmtree_compiled_targets OPTIONAL)
  install(EXPORT hmtree_compiled_targets NAMESPACE hmtree:: FILE hmtreeCompiled.cmake DESTINATION ${package_dir})
endif()
if(hmtree_fetched_eigen)
  # A folder of its own keeps it from hiding another Eigen.
  file(GLOB eigen_licences ${hmtree_fetched_eigen}/COPYING.*)
  install(DIRECTORY ${hmtree_fetched_eigen}/Eigen DESTINATION ${package_dir}/eigen)
  install(FILES ${eigen_licences} DESTINATION ${package_dir}/eigen)
endif()
install(EXPORT hmtree_targets NAMESPACE hmtree:: FILE hmtreeTargets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/hmtreeConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/hmtreeConfig.cmake.in ${PROJECT_BINARY_DIR}/hmtreeConfig.cmake
                              INSTALL_DESTINATION ${package_dir} PATH_VARS CMAKE_INSTALL_LIBDIR)
install(FILES ${PROJECT_BINARY_DIR}/hmtreeConfig.cmake ${PROJECT_BINARY_DIR}/hmtreeConfigVersion.cmake
        DESTINATION ${package_dir})
if(TARGET hmtree_cli)
  install(TARGETS hmtree_cli OPTIONAL)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git/" "^${PROJECT_SOURCE_DIR}/\\\\.?build" "^${PROJECT_BINARY_DIR}/")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  include(CPack)
endif()
