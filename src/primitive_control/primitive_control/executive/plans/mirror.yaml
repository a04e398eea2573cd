# Imitate as a mirror would: the robot's right arm answers the person's left.
mirrored: true
reactions:
  - do: [{imitate: true}]
