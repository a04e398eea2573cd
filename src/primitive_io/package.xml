<?xml version="1.0"?>
<package format="3">
  <name>primitive_io</name>
  <version>0.1.0</version>
  <description>Reads recordings of human movement, bags and labels.</description>
  <maintainer email="maintainers@example.org">The primitives maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>primitive_core</exec_depend>
  <exec_depend>primitive_perception</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-pil</exec_depend>
  <exec_depend>python3-openpyxl</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>
  <test_depend>python3-pytest-timeout</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
