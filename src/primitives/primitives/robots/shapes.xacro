<?xml version="1.0"?>
<!-- What the built-in robots are made of. Lengths are in metres, masses in kilograms. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <material name="shell"><color rgba="0.85 0.87 0.90 1"/></material>
  <material name="frame"><color rgba="0.24 0.27 0.32 1"/></material>
  <material name="visor"><color rgba="0.08 0.10 0.14 1"/></material>
  <material name="glove"><color rgba="0.82 0.20 0.17 1"/></material>
  <material name="bronze"><color rgba="0.76 0.56 0.30 1"/></material>

  <!-- The inertia of a solid box of size x, y, z, centred at `at`. -->
  <xacro:macro name="mass" params="kg x y z at:='0 0 0'">
    <inertial>
      <origin xyz="${at}"/>
      <mass value="${kg}"/>
      <inertia ixx="${kg * (y*y + z*z) / 12}" iyy="${kg * (x*x + z*z) / 12}"
               izz="${kg * (x*x + y*y) / 12}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <xacro:macro name="ball" params="r colour at:='0 0 0'">
    <visual>
      <origin xyz="${at}"/>
      <geometry><sphere radius="${r}"/></geometry>
      <material name="${colour}"/>
    </visual>
  </xacro:macro>

  <xacro:macro name="rod" params="r length colour at rpy:='0 0 0'">
    <visual>
      <origin xyz="${at}" rpy="${rpy}"/>
      <geometry><cylinder radius="${r}" length="${length}"/></geometry>
      <material name="${colour}"/>
    </visual>
  </xacro:macro>

  <xacro:macro name="block" params="size colour at">
    <visual>
      <origin xyz="${at}"/>
      <geometry><box size="${size}"/></geometry>
      <material name="${colour}"/>
    </visual>
  </xacro:macro>

  <!-- A rod with round ends, along z between two heights. -->
  <xacro:macro name="upright" params="r low high colour x:=0 y:=0">
    <xacro:rod r="${r}" length="${high - low}" colour="${colour}" at="${x} ${y} ${(low + high) / 2}"/>
    <xacro:ball r="${r}" colour="${colour}" at="${x} ${y} ${low}"/>
    <xacro:ball r="${r}" colour="${colour}" at="${x} ${y} ${high}"/>
  </xacro:macro>

  <!-- The same along y, to either side of the middle. -->
  <xacro:macro name="crosswise" params="r half z colour x:=0">
    <xacro:rod r="${r}" length="${2 * half}" colour="${colour}" at="${x} 0 ${z}" rpy="${pi / 2} 0 0"/>
    <xacro:ball r="${r}" colour="${colour}" at="${x} ${half} ${z}"/>
    <xacro:ball r="${r}" colour="${colour}" at="${x} ${-half} ${z}"/>
  </xacro:macro>

  <!-- Limits are in degrees, and effort in newton metres. -->
  <xacro:macro name="hinge" params="name parent child axis low high effort at:='0 0 0' speed:=30">
    <joint name="${name}" type="revolute">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${at}"/>
      <axis xyz="${axis}"/>
      <limit lower="${radians(low)}" upper="${radians(high)}" effort="${effort}" velocity="${speed}"/>
    </joint>
  </xacro:macro>

  <xacro:macro name="weld" params="parent child at">
    <joint name="${child}_mount" type="fixed">
      <parent link="${parent}"/>
      <child link="${child}"/>
      <origin xyz="${at}"/>
    </joint>
  </xacro:macro>

  <!-- A link between two axes of one joint. Gazebo drops a link that has no mass. -->
  <xacro:macro name="gimbal" params="name kg:=0.2 size:=0.1">
    <link name="${name}"><xacro:mass kg="${kg}" x="${size}" y="${size}" z="${size}"/></link>
  </xacro:macro>

  <!-- The first axis points out, back and up. The joint locks when the upper arm lies along it,
       which is behind the head or inside the chest. `s` is 1 on the left and -1 on the right. -->
  <xacro:macro name="shoulder" params="side s parent at">
    <xacro:hinge name="${side}_shoulder_pitch" parent="${parent}" child="${side}_shoulder" at="${at}"
                 axis="${-0.48 * s} 0.8 ${0.36 * s}" low="-215" high="100" effort="310"/>
    <xacro:gimbal name="${side}_shoulder"/>
    <xacro:hinge name="${side}_shoulder_roll" parent="${side}_shoulder" child="${side}_shoulder_gimbal"
                 axis="${0.857493 * s} 0.514496 0" low="-60" high="100" effort="310"/>
    <xacro:gimbal name="${side}_shoulder_gimbal"/>
    <xacro:hinge name="${side}_shoulder_yaw" parent="${side}_shoulder_gimbal" child="${side}_upper_arm"
                 axis="0 0 ${s}" low="-170" high="150" effort="120"/>
  </xacro:macro>
</robot>
