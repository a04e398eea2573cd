<?xml version="1.0"?>
<!-- A fixed-base humanoid of 20 joints: 3 in the waist, 3 in the neck and 7 in each arm.
     It has the standard body's lengths, and the masses of an adult of about 73 kg.
     With every joint at zero it stands upright, arms hanging, palms in. -->
<robot name="humanoid" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="shapes.xacro"/>

  <link name="world"/>
  <xacro:weld parent="world" child="pelvis" at="0 0 0.93"/>
  <link name="pelvis">
    <xacro:mass kg="8" x="0.2" y="0.3" z="0.16"/>
    <xacro:crosswise r="0.1" half="0.06" z="-0.02" colour="frame"/>
  </link>

  <xacro:macro name="leg" params="side s">
    <xacro:weld parent="pelvis" child="${side}_leg" at="0 ${0.095 * s} 0"/>
    <link name="${side}_leg">
      <xacro:mass kg="14.5" x="0.13" y="0.13" z="0.8" at="0 0 -0.33"/>
      <xacro:upright r="0.072" low="-0.35" high="-0.12" colour="shell"/>
      <xacro:ball r="0.056" colour="frame" at="0 0 -0.43"/>
      <xacro:upright r="0.052" low="-0.79" high="-0.51" colour="shell"/>
      <xacro:ball r="0.04" colour="frame" at="0 0 -0.86"/>
      <xacro:block size="0.24 0.09 0.05" colour="frame" at="0.05 0 -0.905"/>
    </link>
  </xacro:macro>
  <xacro:arg name="rigid_legs" default="true"/>  <!-- The biped brings its own. -->
  <xacro:if value="$(arg rigid_legs)">
    <xacro:leg side="left" s="1"/>
    <xacro:leg side="right" s="-1"/>
  </xacro:if>

  <xacro:hinge name="waist_yaw" parent="pelvis" child="waist_gimbal_1" axis="0 0 1" low="-90" high="90" effort="500"/>
  <xacro:gimbal name="waist_gimbal_1" kg="0.5"/>
  <xacro:hinge name="waist_pitch" parent="waist_gimbal_1" child="waist_gimbal_2" axis="0 1 0" low="-35" high="80" effort="1000"/>
  <xacro:gimbal name="waist_gimbal_2" kg="0.5"/>
  <xacro:hinge name="waist_roll" parent="waist_gimbal_2" child="torso" axis="1 0 0" low="-45" high="45" effort="1000"/>
  <link name="torso">
    <xacro:mass kg="22.5" x="0.2" y="0.3" z="0.46" at="0 0 0.3"/>
    <xacro:upright r="0.085" low="0.05" high="0.2" colour="frame"/>
    <xacro:upright r="0.09" low="0.22" high="0.36" y="0.035" colour="shell"/>
    <xacro:upright r="0.09" low="0.22" high="0.36" y="-0.035" colour="shell"/>
    <xacro:block size="0.18 0.07 0.2" colour="shell" at="0 0 0.31"/>
    <xacro:crosswise r="0.105" half="0.065" z="0.42" colour="shell"/>
    <xacro:rod r="0.04" length="0.38" colour="frame" at="0 0 0.5" rpy="${pi / 2} 0 0"/>
    <xacro:rod r="0.028" length="0.012" colour="glove" at="0.103 0 0.42" rpy="0 ${pi / 2} 0"/>
  </link>

  <xacro:hinge name="neck_yaw" parent="torso" child="neck_gimbal_1" at="0 0 0.55" axis="0 0 1" low="-80" high="80" effort="40"/>
  <xacro:gimbal name="neck_gimbal_1"/>
  <xacro:hinge name="neck_pitch" parent="neck_gimbal_1" child="neck_gimbal_2" axis="0 1 0" low="-50" high="60" effort="60"/>
  <xacro:gimbal name="neck_gimbal_2"/>
  <xacro:hinge name="neck_roll" parent="neck_gimbal_2" child="neck" axis="1 0 0" low="-45" high="45" effort="60"/>
  <link name="neck">
    <xacro:mass kg="0.5" x="0.08" y="0.08" z="0.08" at="0 0 0.03"/>
    <xacro:upright r="0.04" low="-0.01" high="0.06" colour="frame"/>
  </link>
  <xacro:weld parent="neck" child="head" at="0 0 0.15"/>
  <link name="head">
    <xacro:mass kg="4.2" x="0.17" y="0.15" z="0.19"/>
    <xacro:upright r="0.088" low="-0.02" high="0.02" colour="shell"/>
    <xacro:crosswise r="0.034" half="0.034" x="0.06" z="0.012" colour="visor"/>
    <xacro:rod r="0.03" length="0.188" colour="frame" at="0 0 0" rpy="${pi / 2} 0 0"/>
  </link>

  <xacro:macro name="arm" params="side s">
    <xacro:shoulder side="${side}" s="${s}" parent="torso" at="0 ${0.19 * s} 0.5"/>
    <link name="${side}_upper_arm">
      <xacro:mass kg="1.8" x="0.09" y="0.09" z="0.28" at="0 0 -0.15"/>
      <xacro:ball r="0.058" colour="frame"/>
      <xacro:upright r="0.045" low="-0.235" high="-0.075" colour="shell"/>
    </link>

    <xacro:hinge name="${side}_elbow" parent="${side}_upper_arm" child="${side}_forearm" at="0 0 -0.3" axis="0 -1 0" low="-3" high="160" effort="120"/>
    <link name="${side}_forearm">
      <xacro:mass kg="0.7" x="0.07" y="0.07" z="0.14" at="0 0 -0.07"/>
      <xacro:ball r="0.042" colour="frame"/>
      <xacro:upright r="0.038" low="-0.14" high="-0.06" colour="shell"/>
    </link>

    <xacro:hinge name="${side}_wrist_twist" parent="${side}_forearm" child="${side}_wrist" at="0 0 -0.26" axis="0 0 ${s}" low="-120" high="120" effort="40"/>
    <link name="${side}_wrist">
      <xacro:mass kg="0.45" x="0.07" y="0.07" z="0.12" at="0 0 0.07"/>
      <xacro:upright r="0.033" low="0.03" high="0.12" colour="shell"/>
    </link>
    <xacro:hinge name="${side}_wrist_pitch" parent="${side}_wrist" child="${side}_wrist_gimbal" axis="0 -1 0" low="-50" high="50" effort="40"/>
    <xacro:gimbal name="${side}_wrist_gimbal" kg="0.05"/>
    <xacro:hinge name="${side}_wrist_roll" parent="${side}_wrist_gimbal" child="${side}_cuff" axis="${s} 0 0" low="-70" high="70" effort="40"/>
    <link name="${side}_cuff">
      <xacro:mass kg="0.05" x="0.06" y="0.06" z="0.04" at="0 0 -0.02"/>
      <xacro:rod r="0.036" length="0.05" colour="glove" at="0 0 -0.02"/>
    </link>

    <xacro:weld parent="${side}_cuff" child="${side}_hand" at="0 0 -0.08"/>
    <link name="${side}_hand">
      <xacro:mass kg="0.4" x="0.1" y="0.08" z="0.1"/>
      <xacro:ball r="0.05" colour="glove"/>
      <xacro:ball r="0.024" colour="glove" at="0.04 ${-0.015 * s} 0.012"/>
    </link>
  </xacro:macro>
  <xacro:arm side="left" s="1"/>
  <xacro:arm side="right" s="-1"/>
</robot>
