# Pass as CMAKE_PROJECT_INCLUDE when building against the ROS 2 wheels from PyPI.
# Their imported Python targets list include folders that the wheels do not ship, which CMake
# treats as an error. Dropping those here leaves primitive_msgs a standard package.
function(drop_missing_include_folders)
  get_directory_property(targets IMPORTED_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(folders ${target} INTERFACE_INCLUDE_DIRECTORIES)
    if(folders AND target MATCHES "__rosidl_generator_py$")
      set(present "")
      foreach(folder IN LISTS folders)
        if(EXISTS "${folder}")
          list(APPEND present "${folder}")
        endif()
      endforeach()
      set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${present}")
    endif()
  endforeach()
endfunction()

# Most of the build would go to reading the same headers for each message, and to optimising the
# type support for C++, which Python never loads.
function(compile_type_support_quickly)
  get_directory_property(targets BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    if(target MATCHES "__rosidl_typesupport_(fastrtps_)?(c|cpp)$")
      set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
      target_compile_options(${target} PRIVATE -Wno-redundant-decls)
    endif()
    if(target MATCHES "__rosidl_typesupport_([a-z]+_)?cpp$")
      target_compile_options(${target} PRIVATE -O0)
    endif()
  endforeach()
endfunction()

cmake_language(DEFER CALL drop_missing_include_folders)
cmake_language(DEFER CALL compile_type_support_quickly)
