# The default robot. docs/robots.md describes these keys.
urdf: humanoid.urdf.xacro
links:
  torso: torso
  head: head
  left_shoulder: left_shoulder
  left_elbow: left_forearm
  left_hand: left_hand
  right_shoulder: right_shoulder
  right_elbow: right_forearm
  right_hand: right_hand

# For MuJoCo and Gazebo alike: kp in N·m/rad, kd in N·m·s/rad.
gains:
  waist_yaw: {kp: 1500, kd: 80}
  waist_pitch: {kp: 3000, kd: 200}
  waist_roll: {kp: 3000, kd: 200}
  neck_yaw: {kp: 60, kd: 2}
  neck_pitch: {kp: 150, kd: 6}
  neck_roll: {kp: 150, kd: 6}
  "*_shoulder_pitch": {kp: 600, kd: 25}
  "*_shoulder_roll": {kp: 600, kd: 20}
  "*_shoulder_yaw": {kp: 150, kd: 2}
  "*_elbow": {kp: 300, kd: 10}
  "*_wrist_twist": {kp: 20, kd: 0.3}
  "*_wrist_pitch": {kp: 30, kd: 0.5}
  "*_wrist_roll": {kp: 30, kd: 0.5}
