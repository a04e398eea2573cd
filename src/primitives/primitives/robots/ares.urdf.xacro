<?xml version="1.0"?>
<!-- Ares (Drumwright and Matarić 2003, §IV): 44 joints of three axes, 132 in all. The spine has 24
     of them and the neck one. Each arm has five (clavicle, shoulder, elbow, wrist, fingers) and
     each leg four (hip, knee, ankle, toes). The last is the pelvis on its fixed mount, which turns
     a few degrees. Lengths and masses are the default humanoid's. -->
<robot name="ares" xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="shapes.xacro"/>

  <!-- Yaw and roll go as far either way. `s` is -1 on the right, where they are mirrored. -->
  <xacro:macro name="euler" params="name parent child at effort yaw roll low high s:=1">
    <xacro:hinge name="${name}_pitch" parent="${parent}" child="${name}_gimbal_1" at="${at}"
                 axis="0 1 0" low="${low}" high="${high}" effort="${effort}"/>
    <xacro:gimbal name="${name}_gimbal_1" kg="0.03" size="0.15"/>
    <xacro:hinge name="${name}_roll" parent="${name}_gimbal_1" child="${name}_gimbal_2"
                 axis="${s} 0 0" low="${-roll}" high="${roll}" effort="${effort}"/>
    <xacro:gimbal name="${name}_gimbal_2" kg="0.03" size="0.15"/>
    <xacro:hinge name="${name}_yaw" parent="${name}_gimbal_2" child="${child}"
                 axis="0 0 ${s}" low="${-yaw}" high="${yaw}" effort="${effort}"/>
  </xacro:macro>

  <link name="world"/>
  <xacro:weld parent="world" child="mount" at="0 0 0.93"/>
  <link name="mount"><xacro:mass kg="0.1" x="0.1" y="0.1" z="0.1"/></link>
  <xacro:euler name="pelvis" parent="mount" child="pelvis" at="0 0 0" effort="800" yaw="2" roll="2" low="-2" high="2"/>
  <link name="pelvis">
    <xacro:mass kg="8" x="0.2" y="0.3" z="0.16"/>
    <xacro:crosswise r="0.1" half="0.06" z="-0.02" colour="frame"/>
  </link>

  <!-- Each vertebra carries a slice of the trunk, which widens from the waist to the chest.
       The lowest five twist and lean sideways less, or they would dip into the pelvis. -->
  <xacro:macro name="vertebrae" params="n parent">
    <xacro:property name="half" value="${0.02 + 0.06 * sin(pi / 2 * min(n, 20) / 20) ** 2}"/>
    <xacro:property name="radius" value="${0.082 + 0.02 * sin(pi * n / 24) - 0.006 * max(n - 18, 0)}"/>
    <xacro:euler name="spine_${n}" parent="${parent}" child="vertebra_${n}" at="0 0 ${0.5 / 24}"
                 effort="600" yaw="${6 if n > 5 else 2}" roll="${5 if n > 5 else 1.5}" low="-4" high="7"/>
    <link name="vertebra_${n}">
      <xacro:mass kg="0.85" x="0.18" y="${2 * half + 0.16}" z="0.03"/>
      <xacro:rod r="${radius}" length="0.017" colour="bronze" at="0 ${half} 0"/>
      <xacro:rod r="${radius}" length="0.017" colour="bronze" at="0 ${-half} 0"/>
      <xacro:block size="${2 * radius} ${2 * half} 0.017" colour="bronze" at="0 0 0"/>
      <xacro:ball r="${0.8 * radius}" colour="frame"/>
    </link>
    <xacro:if value="${24 > n}"><xacro:vertebrae n="${n + 1}" parent="vertebra_${n}"/></xacro:if>
  </xacro:macro>
  <xacro:vertebrae n="1" parent="pelvis"/>

  <xacro:euler name="neck" parent="vertebra_24" child="neck" at="0 0 0.05" effort="60" yaw="80" roll="45" low="-50" high="60"/>
  <link name="neck">
    <xacro:mass kg="0.8" x="0.08" y="0.08" z="0.08" at="0 0 0.03"/>
    <xacro:upright r="0.036" low="0.01" high="0.06" colour="frame"/>
  </link>
  <xacro:weld parent="neck" child="head" at="0 0 0.15"/>
  <link name="head">
    <xacro:mass kg="4.2" x="0.17" y="0.15" z="0.19"/>
    <xacro:upright r="0.088" low="-0.02" high="0.02" colour="bronze"/>
    <xacro:crosswise r="0.034" half="0.034" x="0.06" z="0.012" colour="visor"/>
    <xacro:rod r="0.095" length="0.018" colour="glove" at="-0.02 0 0.045" rpy="${pi / 2} 0 0"/>
  </link>

  <xacro:macro name="limbs" params="side s">
    <xacro:euler name="${side}_clavicle" s="${s}" parent="vertebra_24" child="${side}_clavicle" at="0 ${0.03 * s} 0"
                 effort="300" yaw="20" roll="20" low="-10" high="10"/>
    <link name="${side}_clavicle">
      <xacro:mass kg="0.7" x="0.1" y="0.16" z="0.08" at="0 ${0.08 * s} 0"/>
      <xacro:rod r="0.035" length="0.13" colour="frame" at="0 ${0.095 * s} 0" rpy="${pi / 2} 0 0"/>
    </link>
    <xacro:shoulder side="${side}" s="${s}" parent="${side}_clavicle" at="0 ${0.16 * s} 0"/>
    <link name="${side}_upper_arm">
      <xacro:mass kg="1.8" x="0.09" y="0.09" z="0.28" at="0 0 -0.15"/>
      <xacro:ball r="0.058" colour="frame"/>
      <xacro:upright r="0.045" low="-0.235" high="-0.075" colour="bronze"/>
    </link>
    <xacro:euler name="${side}_elbow" s="${s}" parent="${side}_upper_arm" child="${side}_forearm" at="0 0 -0.3"
                 effort="120" yaw="90" roll="5" low="-160" high="3"/>
    <link name="${side}_forearm">
      <xacro:mass kg="1.1" x="0.07" y="0.07" z="0.24" at="0 0 -0.12"/>
      <xacro:ball r="0.042" colour="frame"/>
      <xacro:upright r="0.036" low="-0.23" high="-0.06" colour="bronze"/>
    </link>
    <xacro:euler name="${side}_wrist" s="${s}" parent="${side}_forearm" child="${side}_palm" at="0 0 -0.26"
                 effort="40" yaw="35" roll="70" low="-50" high="50"/>
    <link name="${side}_palm">
      <xacro:mass kg="0.1" x="0.06" y="0.06" z="0.04" at="0 0 -0.02"/>
      <xacro:rod r="0.034" length="0.05" colour="frame" at="0 0 -0.02"/>
    </link>
    <xacro:weld parent="${side}_palm" child="${side}_hand" at="0 0 -0.08"/>
    <link name="${side}_hand">
      <xacro:mass kg="0.2" x="0.09" y="0.05" z="0.09"/>
      <xacro:ball r="0.045" colour="glove"/>
    </link>
    <xacro:euler name="${side}_fingers" s="${s}" parent="${side}_hand" child="${side}_fingers" at="0 0 -0.02"
                 effort="10" yaw="5" roll="60" low="-10" high="10"/>
    <link name="${side}_fingers">
      <xacro:mass kg="0.1" x="0.08" y="0.04" z="0.04" at="0 ${-0.02 * s} 0"/>
      <xacro:rod r="0.026" length="0.075" colour="glove" at="0 ${-0.022 * s} 0" rpy="0 ${pi / 2} 0"/>
    </link>

    <xacro:euler name="${side}_hip" s="${s}" parent="pelvis" child="${side}_thigh" at="0 ${0.09 * s} 0"
                 effort="400" yaw="80" roll="75" low="-135" high="45"/>
    <link name="${side}_thigh">
      <xacro:mass kg="10" x="0.15" y="0.15" z="0.42" at="0 0 -0.18"/>
      <xacro:rod r="0.035" length="0.07" colour="frame" at="0 0 -0.135"/>
      <xacro:upright r="0.068" low="-0.35" high="-0.175" colour="bronze"/>
    </link>
    <xacro:euler name="${side}_knee" s="${s}" parent="${side}_thigh" child="${side}_shin" at="0 0 -0.43"
                 effort="300" yaw="5" roll="3" low="-3" high="150"/>
    <link name="${side}_shin">
      <xacro:mass kg="3.2" x="0.1" y="0.1" z="0.4" at="0 0 -0.19"/>
      <xacro:ball r="0.056" colour="frame"/>
      <xacro:upright r="0.052" low="-0.36" high="-0.08" colour="bronze"/>
    </link>
    <xacro:euler name="${side}_ankle" s="${s}" parent="${side}_shin" child="${side}_foot" at="0 0 -0.43"
                 effort="100" yaw="20" roll="25" low="-30" high="45"/>
    <link name="${side}_foot">
      <xacro:mass kg="0.8" x="0.18" y="0.09" z="0.05" at="0.02 0 -0.045"/>
      <xacro:ball r="0.04" colour="frame"/>
      <xacro:block size="0.18 0.09 0.05" colour="frame" at="0.02 0 -0.045"/>
    </link>
    <xacro:euler name="${side}_toes" s="${s}" parent="${side}_foot" child="${side}_toes" at="0.115 0 -0.055"
                 effort="20" yaw="5" roll="5" low="-50" high="20"/>
    <link name="${side}_toes">
      <xacro:mass kg="0.15" x="0.06" y="0.09" z="0.03" at="0.03 0 0"/>
      <xacro:block size="0.06 0.09 0.03" colour="frame" at="0.03 0 0"/>
    </link>
  </xacro:macro>
  <xacro:limbs side="left" s="1"/>
  <xacro:limbs side="right" s="-1"/>
</robot>
