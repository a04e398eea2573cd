<?xml version="1.0"?>
<!-- The humanoid, with six joints in each leg: 32 joints and 73 kg.
     The legs have an adult's lengths, masses and strength, and feet of 24 by 9 cm. -->
<robot name="biped" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="rigid_legs" default="false"/>
  <xacro:include filename="humanoid.urdf.xacro"/>

  <xacro:macro name="jointed_leg" params="side s">
    <xacro:hinge name="${side}_hip_pitch" parent="pelvis" child="${side}_hip_gimbal" at="0 ${0.095 * s} 0"
                 axis="0 -1 0" low="-40" high="135" effort="250" speed="15"/>
    <xacro:gimbal name="${side}_hip_gimbal" kg="0.5"/>
    <xacro:hinge name="${side}_hip_roll" parent="${side}_hip_gimbal" child="${side}_hip"
                 axis="${s} 0 0" low="-30" high="75" effort="200" speed="15"/>
    <xacro:gimbal name="${side}_hip" kg="0.5"/>
    <xacro:hinge name="${side}_hip_yaw" parent="${side}_hip" child="${side}_thigh"
                 axis="0 0 ${s}" low="-50" high="60" effort="100" speed="15"/>
    <link name="${side}_thigh">
      <xacro:mass kg="8.8" x="0.15" y="0.15" z="0.4" at="0 0 -0.19"/>
      <!-- It starts low enough to clear the belly in a deep squat. -->
      <xacro:upright r="0.068" low="-0.35" high="-0.17" colour="shell"/>
    </link>

    <xacro:hinge name="${side}_knee" parent="${side}_thigh" child="${side}_shin" at="0 0 -0.43"
                 axis="0 1 0" low="0" high="150" effort="250" speed="20"/>
    <link name="${side}_shin">
      <xacro:mass kg="3.4" x="0.1" y="0.1" z="0.4" at="0 0 -0.19"/>
      <xacro:ball r="0.056" colour="frame"/>
      <xacro:upright r="0.052" low="-0.36" high="-0.08" colour="shell"/>
    </link>

    <xacro:hinge name="${side}_ankle_pitch" parent="${side}_shin" child="${side}_ankle" at="0 0 -0.43"
                 axis="0 -1 0" low="-50" high="45" effort="160" speed="15"/>
    <xacro:gimbal name="${side}_ankle"/>
    <xacro:hinge name="${side}_ankle_roll" parent="${side}_ankle" child="${side}_foot"
                 axis="${s} 0 0" low="-30" high="30" effort="60" speed="15"/>
    <link name="${side}_foot">
      <xacro:mass kg="1.1" x="0.24" y="0.09" z="0.06" at="0.04 0 -0.04"/>
      <xacro:ball r="0.04" colour="frame"/>
      <xacro:block size="0.24 0.09 0.05" colour="frame" at="0.05 0 -0.045"/>
      <collision>
        <origin xyz="0.05 0 -0.045"/>
        <geometry><box size="0.24 0.09 0.05"/></geometry>
      </collision>
    </link>
  </xacro:macro>
  <xacro:jointed_leg side="left" s="1"/>
  <xacro:jointed_leg side="right" s="-1"/>
</robot>
