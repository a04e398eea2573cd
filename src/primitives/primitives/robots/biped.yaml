# The humanoid with legs, which can stand on a floor. docs/robots.md describes these keys.
urdf: biped.urdf.xacro
links:
  torso: torso
  head: head
  left_shoulder: left_shoulder
  left_elbow: left_forearm
  left_hand: left_hand
  right_shoulder: right_shoulder
  right_elbow: right_forearm
  right_hand: right_hand
  left_hip: left_hip
  left_knee: left_shin
  left_foot: left_foot
  right_hip: right_hip
  right_knee: right_shin
  right_foot: right_foot

# For MuJoCo and Gazebo alike: kp in N·m/rad, kd in N·m·s/rad. The rest are derived.
gains:
  waist_yaw: {kp: 1500}
  waist_pitch: {kp: 3000}
  waist_roll: {kp: 3000}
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

# About a strong adult's, in N·m. The legs' are in the URDF.
limits:
  waist_yaw: {effort: 150}
  waist_pitch: {effort: 350}
  waist_roll: {effort: 250}
  "neck_*": {effort: 30}
  "*_shoulder_pitch": {effort: 110}
  "*_shoulder_roll": {effort: 110}
  "*_shoulder_yaw": {effort: 60}
  "*_elbow": {effort: 80}
  "*_wrist_*": {effort: 20}
