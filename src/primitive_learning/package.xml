<?xml version="1.0"?>
<package format="3">
  <name>primitive_learning</name>
  <version>0.1.0</version>
  <description>Movement primitives from examples and from unlabelled recordings.</description>
  <maintainer email="maintainers@example.org">The primitives maintainers</maintainer>
  <license>MIT</license>

  <exec_depend>primitive_core</exec_depend>
  <exec_depend>primitive_io</exec_depend>
  <exec_depend>primitive_msgs</exec_depend>
  <exec_depend>primitive_perception</exec_depend>
  <exec_depend>primitive_ros</exec_depend>
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-scipy</exec_depend>
  <exec_depend>python3-sklearn</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>trajectory_msgs</exec_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>
  <test_depend>python3-pytest-timeout</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
