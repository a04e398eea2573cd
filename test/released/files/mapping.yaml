landmarks:
  right_shoulder: MA
  right_elbow: MB
  right_wrist: [MC]
  neck: MD
  left_shoulder: ME
  pelvis: MF
units: mm
up: z
mirrored: false
