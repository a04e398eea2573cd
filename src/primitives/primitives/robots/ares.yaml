# Ares, of 132 degrees of freedom. Its gains are derived from its inertias.
urdf: ares.urdf.xacro
links:
  torso: vertebra_24
  head: head
  left_shoulder: left_shoulder
  left_elbow: left_forearm
  left_hand: left_hand
  left_hip: left_thigh
  left_knee: left_shin
  left_foot: left_foot
  right_shoulder: right_shoulder
  right_elbow: right_forearm
  right_hand: right_hand
  right_hip: right_thigh
  right_knee: right_shin
  right_foot: right_foot
