<?xml version="1.0" ?>
<robot name="humanoid">
 <material name="shell">
  <color rgba="0.85 0.87 0.90 1"/>
 </material>
 <material name="frame">
  <color rgba="0.24 0.27 0.32 1"/>
 </material>
 <material name="visor">
  <color rgba="0.08 0.10 0.14 1"/>
 </material>
 <material name="glove">
  <color rgba="0.82 0.20 0.17 1"/>
 </material>
 <material name="bronze">
  <color rgba="0.76 0.56 0.30 1"/>
 </material>
 <link name="world"/>
 <joint name="pelvis_mount" type="fixed">
  <parent link="world"/>
  <child link="pelvis"/>
  <origin xyz="0 0 0.93"/>
 </joint>
 <link name="pelvis">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="8"/>
   <inertia ixx="0.07706666666666666" ixy="0" ixz="0" iyy="0.04373333333333334" iyz="0" izz="0.08666666666666667"/>
  </inertial>
  <visual>
   <origin rpy="1.5707963267948966 0 0" xyz="0 0 -0.02"/>
   <geometry>
    <cylinder length="0.12" radius="0.1"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin xyz="0 0.06 -0.02"/>
   <geometry>
    <sphere radius="0.1"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin xyz="0 -0.06 -0.02"/>
   <geometry>
    <sphere radius="0.1"/>
   </geometry>
   <material name="frame"/>
  </visual>
 </link>
 <joint name="left_leg_mount" type="fixed">
  <parent link="pelvis"/>
  <child link="left_leg"/>
  <origin xyz="0 0.095 0"/>
 </joint>
 <link name="left_leg">
  <inertial>
   <origin xyz="0 0 -0.33"/>
   <mass value="14.5"/>
   <inertia ixx="0.7937541666666669" ixy="0" ixz="0" iyy="0.7937541666666669" iyz="0" izz="0.04084166666666667"/>
  </inertial>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.235"/>
   <geometry>
    <cylinder length="0.22999999999999998" radius="0.072"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.35"/>
   <geometry>
    <sphere radius="0.072"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.12"/>
   <geometry>
    <sphere radius="0.072"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.43"/>
   <geometry>
    <sphere radius="0.056"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.65"/>
   <geometry>
    <cylinder length="0.28" radius="0.052"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.79"/>
   <geometry>
    <sphere radius="0.052"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.51"/>
   <geometry>
    <sphere radius="0.052"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.86"/>
   <geometry>
    <sphere radius="0.04"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin xyz="0.05 0 -0.905"/>
   <geometry>
    <box size="0.24 0.09 0.05"/>
   </geometry>
   <material name="frame"/>
  </visual>
 </link>
 <joint name="right_leg_mount" type="fixed">
  <parent link="pelvis"/>
  <child link="right_leg"/>
  <origin xyz="0 -0.095 0"/>
 </joint>
 <link name="right_leg">
  <inertial>
   <origin xyz="0 0 -0.33"/>
   <mass value="14.5"/>
   <inertia ixx="0.7937541666666669" ixy="0" ixz="0" iyy="0.7937541666666669" iyz="0" izz="0.04084166666666667"/>
  </inertial>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.235"/>
   <geometry>
    <cylinder length="0.22999999999999998" radius="0.072"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.35"/>
   <geometry>
    <sphere radius="0.072"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.12"/>
   <geometry>
    <sphere radius="0.072"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.43"/>
   <geometry>
    <sphere radius="0.056"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.65"/>
   <geometry>
    <cylinder length="0.28" radius="0.052"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.79"/>
   <geometry>
    <sphere radius="0.052"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.51"/>
   <geometry>
    <sphere radius="0.052"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.86"/>
   <geometry>
    <sphere radius="0.04"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin xyz="0.05 0 -0.905"/>
   <geometry>
    <box size="0.24 0.09 0.05"/>
   </geometry>
   <material name="frame"/>
  </visual>
 </link>
 <joint name="waist_yaw" type="revolute">
  <parent link="pelvis"/>
  <child link="waist_gimbal_1"/>
  <origin xyz="0 0 0"/>
  <axis xyz="0 0 1"/>
  <limit effort="500" lower="-1.5707963267948966" upper="1.5707963267948966" velocity="30"/>
 </joint>
 <link name="waist_gimbal_1">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.5"/>
   <inertia ixx="0.0008333333333333335" ixy="0" ixz="0" iyy="0.0008333333333333335" iyz="0" izz="0.0008333333333333335"/>
  </inertial>
 </link>
 <joint name="waist_pitch" type="revolute">
  <parent link="waist_gimbal_1"/>
  <child link="waist_gimbal_2"/>
  <origin xyz="0 0 0"/>
  <axis xyz="0 1 0"/>
  <limit effort="1000" lower="-0.6108652381980153" upper="1.3962634015954636" velocity="30"/>
 </joint>
 <link name="waist_gimbal_2">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.5"/>
   <inertia ixx="0.0008333333333333335" ixy="0" ixz="0" iyy="0.0008333333333333335" iyz="0" izz="0.0008333333333333335"/>
  </inertial>
 </link>
 <joint name="waist_roll" type="revolute">
  <parent link="waist_gimbal_2"/>
  <child link="torso"/>
  <origin xyz="0 0 0"/>
  <axis xyz="1 0 0"/>
  <limit effort="1000" lower="-0.7853981633974483" upper="0.7853981633974483" velocity="30"/>
 </joint>
 <link name="torso">
  <inertial>
   <origin xyz="0 0 0.3"/>
   <mass value="22.5"/>
   <inertia ixx="0.5655" ixy="0" ixz="0" iyy="0.4717500000000001" iyz="0" izz="0.24375000000000002"/>
  </inertial>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 0.125"/>
   <geometry>
    <cylinder length="0.15000000000000002" radius="0.085"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin xyz="0 0 0.05"/>
   <geometry>
    <sphere radius="0.085"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin xyz="0 0 0.2"/>
   <geometry>
    <sphere radius="0.085"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin rpy="0 0 0" xyz="0 0.035 0.29"/>
   <geometry>
    <cylinder length="0.13999999999999999" radius="0.09"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0.035 0.22"/>
   <geometry>
    <sphere radius="0.09"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0.035 0.36"/>
   <geometry>
    <sphere radius="0.09"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin rpy="0 0 0" xyz="0 -0.035 0.29"/>
   <geometry>
    <cylinder length="0.13999999999999999" radius="0.09"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 -0.035 0.22"/>
   <geometry>
    <sphere radius="0.09"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 -0.035 0.36"/>
   <geometry>
    <sphere radius="0.09"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 0.31"/>
   <geometry>
    <box size="0.18 0.07 0.2"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin rpy="1.5707963267948966 0 0" xyz="0 0 0.42"/>
   <geometry>
    <cylinder length="0.13" radius="0.105"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0.065 0.42"/>
   <geometry>
    <sphere radius="0.105"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 -0.065 0.42"/>
   <geometry>
    <sphere radius="0.105"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin rpy="1.5707963267948966 0 0" xyz="0 0 0.5"/>
   <geometry>
    <cylinder length="0.38" radius="0.04"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin rpy="0 1.5707963267948966 0" xyz="0.103 0 0.42"/>
   <geometry>
    <cylinder length="0.012" radius="0.028"/>
   </geometry>
   <material name="glove"/>
  </visual>
 </link>
 <joint name="neck_yaw" type="revolute">
  <parent link="torso"/>
  <child link="neck_gimbal_1"/>
  <origin xyz="0 0 0.55"/>
  <axis xyz="0 0 1"/>
  <limit effort="40" lower="-1.3962634015954636" upper="1.3962634015954636" velocity="30"/>
 </joint>
 <link name="neck_gimbal_1">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.2"/>
   <inertia ixx="0.00033333333333333343" ixy="0" ixz="0" iyy="0.00033333333333333343" iyz="0" izz="0.00033333333333333343"/>
  </inertial>
 </link>
 <joint name="neck_pitch" type="revolute">
  <parent link="neck_gimbal_1"/>
  <child link="neck_gimbal_2"/>
  <origin xyz="0 0 0"/>
  <axis xyz="0 1 0"/>
  <limit effort="60" lower="-0.8726646259971648" upper="1.0471975511965976" velocity="30"/>
 </joint>
 <link name="neck_gimbal_2">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.2"/>
   <inertia ixx="0.00033333333333333343" ixy="0" ixz="0" iyy="0.00033333333333333343" iyz="0" izz="0.00033333333333333343"/>
  </inertial>
 </link>
 <joint name="neck_roll" type="revolute">
  <parent link="neck_gimbal_2"/>
  <child link="neck"/>
  <origin xyz="0 0 0"/>
  <axis xyz="1 0 0"/>
  <limit effort="60" lower="-0.7853981633974483" upper="0.7853981633974483" velocity="30"/>
 </joint>
 <link name="neck">
  <inertial>
   <origin xyz="0 0 0.03"/>
   <mass value="0.5"/>
   <inertia ixx="0.0005333333333333334" ixy="0" ixz="0" iyy="0.0005333333333333334" iyz="0" izz="0.0005333333333333334"/>
  </inertial>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 0.024999999999999998"/>
   <geometry>
    <cylinder length="0.06999999999999999" radius="0.04"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.01"/>
   <geometry>
    <sphere radius="0.04"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin xyz="0 0 0.06"/>
   <geometry>
    <sphere radius="0.04"/>
   </geometry>
   <material name="frame"/>
  </visual>
 </link>
 <joint name="head_mount" type="fixed">
  <parent link="neck"/>
  <child link="head"/>
  <origin xyz="0 0 0.15"/>
 </joint>
 <link name="head">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="4.2"/>
   <inertia ixx="0.02051" ixy="0" ixz="0" iyy="0.022750000000000003" iyz="0" izz="0.017990000000000003"/>
  </inertial>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 0.0"/>
   <geometry>
    <cylinder length="0.04" radius="0.088"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.02"/>
   <geometry>
    <sphere radius="0.088"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 0.02"/>
   <geometry>
    <sphere radius="0.088"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin rpy="1.5707963267948966 0 0" xyz="0.06 0 0.012"/>
   <geometry>
    <cylinder length="0.068" radius="0.034"/>
   </geometry>
   <material name="visor"/>
  </visual>
  <visual>
   <origin xyz="0.06 0.034 0.012"/>
   <geometry>
    <sphere radius="0.034"/>
   </geometry>
   <material name="visor"/>
  </visual>
  <visual>
   <origin xyz="0.06 -0.034 0.012"/>
   <geometry>
    <sphere radius="0.034"/>
   </geometry>
   <material name="visor"/>
  </visual>
  <visual>
   <origin rpy="1.5707963267948966 0 0" xyz="0 0 0"/>
   <geometry>
    <cylinder length="0.188" radius="0.03"/>
   </geometry>
   <material name="frame"/>
  </visual>
 </link>
 <joint name="left_shoulder_pitch" type="revolute">
  <parent link="torso"/>
  <child link="left_shoulder"/>
  <origin xyz="0 0.19 0.5"/>
  <axis xyz="-0.48 0.8 0.36"/>
  <limit effort="310" lower="-3.7524578917878086" upper="1.7453292519943295" velocity="30"/>
 </joint>
 <link name="left_shoulder">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.2"/>
   <inertia ixx="0.00033333333333333343" ixy="0" ixz="0" iyy="0.00033333333333333343" iyz="0" izz="0.00033333333333333343"/>
  </inertial>
 </link>
 <joint name="left_shoulder_roll" type="revolute">
  <parent link="left_shoulder"/>
  <child link="left_shoulder_gimbal"/>
  <origin xyz="0 0 0"/>
  <axis xyz="0.857493 0.514496 0"/>
  <limit effort="310" lower="-1.0471975511965976" upper="1.7453292519943295" velocity="30"/>
 </joint>
 <link name="left_shoulder_gimbal">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.2"/>
   <inertia ixx="0.00033333333333333343" ixy="0" ixz="0" iyy="0.00033333333333333343" iyz="0" izz="0.00033333333333333343"/>
  </inertial>
 </link>
 <joint name="left_shoulder_yaw" type="revolute">
  <parent link="left_shoulder_gimbal"/>
  <child link="left_upper_arm"/>
  <origin xyz="0 0 0"/>
  <axis xyz="0 0 1"/>
  <limit effort="120" lower="-2.9670597283903604" upper="2.6179938779914944" velocity="30"/>
 </joint>
 <link name="left_upper_arm">
  <inertial>
   <origin xyz="0 0 -0.15"/>
   <mass value="1.8"/>
   <inertia ixx="0.012975" ixy="0" ixz="0" iyy="0.012975" iyz="0" izz="0.00243"/>
  </inertial>
  <visual>
   <origin xyz="0 0 0"/>
   <geometry>
    <sphere radius="0.058"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.155"/>
   <geometry>
    <cylinder length="0.15999999999999998" radius="0.045"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.235"/>
   <geometry>
    <sphere radius="0.045"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.075"/>
   <geometry>
    <sphere radius="0.045"/>
   </geometry>
   <material name="shell"/>
  </visual>
 </link>
 <joint name="left_elbow" type="revolute">
  <parent link="left_upper_arm"/>
  <child link="left_forearm"/>
  <origin xyz="0 0 -0.3"/>
  <axis xyz="0 -1 0"/>
  <limit effort="120" lower="-0.05235987755982989" upper="2.792526803190927" velocity="30"/>
 </joint>
 <link name="left_forearm">
  <inertial>
   <origin xyz="0 0 -0.07"/>
   <mass value="0.7"/>
   <inertia ixx="0.001429166666666667" ixy="0" ixz="0" iyy="0.001429166666666667" iyz="0" izz="0.0005716666666666667"/>
  </inertial>
  <visual>
   <origin xyz="0 0 0"/>
   <geometry>
    <sphere radius="0.042"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.1"/>
   <geometry>
    <cylinder length="0.08000000000000002" radius="0.038"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.14"/>
   <geometry>
    <sphere radius="0.038"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.06"/>
   <geometry>
    <sphere radius="0.038"/>
   </geometry>
   <material name="shell"/>
  </visual>
 </link>
 <joint name="left_wrist_twist" type="revolute">
  <parent link="left_forearm"/>
  <child link="left_wrist"/>
  <origin xyz="0 0 -0.26"/>
  <axis xyz="0 0 1"/>
  <limit effort="40" lower="-2.0943951023931953" upper="2.0943951023931953" velocity="30"/>
 </joint>
 <link name="left_wrist">
  <inertial>
   <origin xyz="0 0 0.07"/>
   <mass value="0.45"/>
   <inertia ixx="0.00072375" ixy="0" ixz="0" iyy="0.00072375" iyz="0" izz="0.00036750000000000004"/>
  </inertial>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 0.075"/>
   <geometry>
    <cylinder length="0.09" radius="0.033"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 0.03"/>
   <geometry>
    <sphere radius="0.033"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 0.12"/>
   <geometry>
    <sphere radius="0.033"/>
   </geometry>
   <material name="shell"/>
  </visual>
 </link>
 <joint name="left_wrist_pitch" type="revolute">
  <parent link="left_wrist"/>
  <child link="left_wrist_gimbal"/>
  <origin xyz="0 0 0"/>
  <axis xyz="0 -1 0"/>
  <limit effort="40" lower="-0.8726646259971648" upper="0.8726646259971648" velocity="30"/>
 </joint>
 <link name="left_wrist_gimbal">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.05"/>
   <inertia ixx="8.333333333333336e-05" ixy="0" ixz="0" iyy="8.333333333333336e-05" iyz="0" izz="8.333333333333336e-05"/>
  </inertial>
 </link>
 <joint name="left_wrist_roll" type="revolute">
  <parent link="left_wrist_gimbal"/>
  <child link="left_cuff"/>
  <origin xyz="0 0 0"/>
  <axis xyz="1 0 0"/>
  <limit effort="40" lower="-1.2217304763960306" upper="1.2217304763960306" velocity="30"/>
 </joint>
 <link name="left_cuff">
  <inertial>
   <origin xyz="0 0 -0.02"/>
   <mass value="0.05"/>
   <inertia ixx="2.1666666666666664e-05" ixy="0" ixz="0" iyy="2.1666666666666664e-05" iyz="0" izz="3e-05"/>
  </inertial>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.02"/>
   <geometry>
    <cylinder length="0.05" radius="0.036"/>
   </geometry>
   <material name="glove"/>
  </visual>
 </link>
 <joint name="left_hand_mount" type="fixed">
  <parent link="left_cuff"/>
  <child link="left_hand"/>
  <origin xyz="0 0 -0.08"/>
 </joint>
 <link name="left_hand">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.4"/>
   <inertia ixx="0.0005466666666666668" ixy="0" ixz="0" iyy="0.0006666666666666669" iyz="0" izz="0.0005466666666666668"/>
  </inertial>
  <visual>
   <origin xyz="0 0 0"/>
   <geometry>
    <sphere radius="0.05"/>
   </geometry>
   <material name="glove"/>
  </visual>
  <visual>
   <origin xyz="0.04 -0.015 0.012"/>
   <geometry>
    <sphere radius="0.024"/>
   </geometry>
   <material name="glove"/>
  </visual>
 </link>
 <joint name="right_shoulder_pitch" type="revolute">
  <parent link="torso"/>
  <child link="right_shoulder"/>
  <origin xyz="0 -0.19 0.5"/>
  <axis xyz="0.48 0.8 -0.36"/>
  <limit effort="310" lower="-3.7524578917878086" upper="1.7453292519943295" velocity="30"/>
 </joint>
 <link name="right_shoulder">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.2"/>
   <inertia ixx="0.00033333333333333343" ixy="0" ixz="0" iyy="0.00033333333333333343" iyz="0" izz="0.00033333333333333343"/>
  </inertial>
 </link>
 <joint name="right_shoulder_roll" type="revolute">
  <parent link="right_shoulder"/>
  <child link="right_shoulder_gimbal"/>
  <origin xyz="0 0 0"/>
  <axis xyz="-0.857493 0.514496 0"/>
  <limit effort="310" lower="-1.0471975511965976" upper="1.7453292519943295" velocity="30"/>
 </joint>
 <link name="right_shoulder_gimbal">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.2"/>
   <inertia ixx="0.00033333333333333343" ixy="0" ixz="0" iyy="0.00033333333333333343" iyz="0" izz="0.00033333333333333343"/>
  </inertial>
 </link>
 <joint name="right_shoulder_yaw" type="revolute">
  <parent link="right_shoulder_gimbal"/>
  <child link="right_upper_arm"/>
  <origin xyz="0 0 0"/>
  <axis xyz="0 0 -1"/>
  <limit effort="120" lower="-2.9670597283903604" upper="2.6179938779914944" velocity="30"/>
 </joint>
 <link name="right_upper_arm">
  <inertial>
   <origin xyz="0 0 -0.15"/>
   <mass value="1.8"/>
   <inertia ixx="0.012975" ixy="0" ixz="0" iyy="0.012975" iyz="0" izz="0.00243"/>
  </inertial>
  <visual>
   <origin xyz="0 0 0"/>
   <geometry>
    <sphere radius="0.058"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.155"/>
   <geometry>
    <cylinder length="0.15999999999999998" radius="0.045"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.235"/>
   <geometry>
    <sphere radius="0.045"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.075"/>
   <geometry>
    <sphere radius="0.045"/>
   </geometry>
   <material name="shell"/>
  </visual>
 </link>
 <joint name="right_elbow" type="revolute">
  <parent link="right_upper_arm"/>
  <child link="right_forearm"/>
  <origin xyz="0 0 -0.3"/>
  <axis xyz="0 -1 0"/>
  <limit effort="120" lower="-0.05235987755982989" upper="2.792526803190927" velocity="30"/>
 </joint>
 <link name="right_forearm">
  <inertial>
   <origin xyz="0 0 -0.07"/>
   <mass value="0.7"/>
   <inertia ixx="0.001429166666666667" ixy="0" ixz="0" iyy="0.001429166666666667" iyz="0" izz="0.0005716666666666667"/>
  </inertial>
  <visual>
   <origin xyz="0 0 0"/>
   <geometry>
    <sphere radius="0.042"/>
   </geometry>
   <material name="frame"/>
  </visual>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.1"/>
   <geometry>
    <cylinder length="0.08000000000000002" radius="0.038"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.14"/>
   <geometry>
    <sphere radius="0.038"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 -0.06"/>
   <geometry>
    <sphere radius="0.038"/>
   </geometry>
   <material name="shell"/>
  </visual>
 </link>
 <joint name="right_wrist_twist" type="revolute">
  <parent link="right_forearm"/>
  <child link="right_wrist"/>
  <origin xyz="0 0 -0.26"/>
  <axis xyz="0 0 -1"/>
  <limit effort="40" lower="-2.0943951023931953" upper="2.0943951023931953" velocity="30"/>
 </joint>
 <link name="right_wrist">
  <inertial>
   <origin xyz="0 0 0.07"/>
   <mass value="0.45"/>
   <inertia ixx="0.00072375" ixy="0" ixz="0" iyy="0.00072375" iyz="0" izz="0.00036750000000000004"/>
  </inertial>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 0.075"/>
   <geometry>
    <cylinder length="0.09" radius="0.033"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 0.03"/>
   <geometry>
    <sphere radius="0.033"/>
   </geometry>
   <material name="shell"/>
  </visual>
  <visual>
   <origin xyz="0 0 0.12"/>
   <geometry>
    <sphere radius="0.033"/>
   </geometry>
   <material name="shell"/>
  </visual>
 </link>
 <joint name="right_wrist_pitch" type="revolute">
  <parent link="right_wrist"/>
  <child link="right_wrist_gimbal"/>
  <origin xyz="0 0 0"/>
  <axis xyz="0 -1 0"/>
  <limit effort="40" lower="-0.8726646259971648" upper="0.8726646259971648" velocity="30"/>
 </joint>
 <link name="right_wrist_gimbal">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.05"/>
   <inertia ixx="8.333333333333336e-05" ixy="0" ixz="0" iyy="8.333333333333336e-05" iyz="0" izz="8.333333333333336e-05"/>
  </inertial>
 </link>
 <joint name="right_wrist_roll" type="revolute">
  <parent link="right_wrist_gimbal"/>
  <child link="right_cuff"/>
  <origin xyz="0 0 0"/>
  <axis xyz="-1 0 0"/>
  <limit effort="40" lower="-1.2217304763960306" upper="1.2217304763960306" velocity="30"/>
 </joint>
 <link name="right_cuff">
  <inertial>
   <origin xyz="0 0 -0.02"/>
   <mass value="0.05"/>
   <inertia ixx="2.1666666666666664e-05" ixy="0" ixz="0" iyy="2.1666666666666664e-05" iyz="0" izz="3e-05"/>
  </inertial>
  <visual>
   <origin rpy="0 0 0" xyz="0 0 -0.02"/>
   <geometry>
    <cylinder length="0.05" radius="0.036"/>
   </geometry>
   <material name="glove"/>
  </visual>
 </link>
 <joint name="right_hand_mount" type="fixed">
  <parent link="right_cuff"/>
  <child link="right_hand"/>
  <origin xyz="0 0 -0.08"/>
 </joint>
 <link name="right_hand">
  <inertial>
   <origin xyz="0 0 0"/>
   <mass value="0.4"/>
   <inertia ixx="0.0005466666666666668" ixy="0" ixz="0" iyy="0.0006666666666666669" iyz="0" izz="0.0005466666666666668"/>
  </inertial>
  <visual>
   <origin xyz="0 0 0"/>
   <geometry>
    <sphere radius="0.05"/>
   </geometry>
   <material name="glove"/>
  </visual>
  <visual>
   <origin xyz="0.04 0.015 0.012"/>
   <geometry>
    <sphere radius="0.024"/>
   </geometry>
   <material name="glove"/>
  </visual>
 </link>
</robot>
