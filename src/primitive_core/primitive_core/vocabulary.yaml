# The built-in vocabulary: synthetic strikes from an orthodox stance, left hand leading.
#
# A pose gives, in metres and degrees on the standard body (x forward, y left, z up from the pelvis):
#   waist        yaw, pitch and roll of the torso; the head turns back to keep facing forward
#   left, right  where the fist is, which way the elbow points, and how far the palm has turned
#                over from facing inwards
# A keyframe is the guard with some of this changed. A fist given `from_target` is placed relative
# to the exemplar's target. There is an exemplar for each combination of the listed y and z, and
# those two are the mixing parameters. The target's x is as far as the `reach` from the shoulder
# allows.

guard:
  waist: [-8, 4, 0]
  left: {fist: [0.31, 0.10, 0.57], elbow: [0, 0.15, -1], turn: 0}
  right: {fist: [0.24, -0.12, 0.56], elbow: [0, -0.15, -1], turn: 0}

primitives:
  jab:  # the lead fist goes straight out, turns over, and comes straight back
    duration: 0.7
    effector: left_hand
    moves: [waist, neck, left_arm]
    targets: {y: [-0.12, 0.06, 0.24], z: [0.36, 0.52, 0.68], reach: 0.62}
    apex: 0.45
    keyframes:
      0.45:
        waist: [-28, 8, 0]
        left: {from_target: [0, 0, 0], elbow: [0, 0.45, -1], turn: 60}

  hook:  # the lead elbow lifts, and the bent arm sweeps across with the turning torso
    duration: 0.9
    effector: left_hand
    moves: [waist, neck, left_arm]
    targets: {y: [-0.16, -0.08, 0.0], z: [0.44, 0.54, 0.64], reach: 0.47}
    apex: 0.55
    keyframes:
      0.28:
        waist: [8, 6, -3]
        left: {from_target: [-0.10, 0.44, -0.02], elbow: [-0.6, 1, -0.5], turn: 10}
      0.42:
        waist: [-14, 6, 0]
        left: {from_target: [0.02, 0.28, 0], elbow: [-0.3, 1, -0.1], turn: 10}
      0.55:
        waist: [-38, 6, 2]
        left: {from_target: [0, 0, 0], elbow: [0.2, 1, 0], turn: 10}

  elbow:  # the rear arm folds, and its elbow swings forward at shoulder height
    duration: 0.9
    effector: right_elbow
    moves: [waist, neck, right_arm]
    targets: {y: [-0.12, -0.05, 0.02], z: [0.42, 0.50, 0.58], reach: 0.30}
    apex: 0.52
    keyframes:
      0.26:
        waist: [-12, 4, 0]
        right: {fist: [0.21, -0.25, 0.47], elbow: [-0.2, -1, -0.45], turn: 10}
      0.52:  # with the elbow at the target, `fist` gives the way the forearm points
        waist: [38, 7, -3]
        right: {elbow_from_target: [0, 0, 0], fist: [0.14, 0.20, 0.50], turn: 10}

  shield:  # both forearms rise and close in front of the tucked head, and stay a moment
    duration: 1.0
    effector: left_hand
    moves: [waist, neck, left_arm, right_arm]
    targets: {y: [0.06, 0.12], z: [0.70, 0.74, 0.78], reach: 0.37}
    apex: 0.4
    keyframes:
      0.4: &covered
        waist: [0, 12, 0]
        left: {from_target: [0, 0, 0], elbow: [1, 0, -0.7], turn: -25}
        right: {mirror: left}
      0.6: *covered

  uppercut:  # the rear fist dips, then drives upwards, palm towards the face
    duration: 0.9
    effector: right_hand
    moves: [waist, neck, right_arm]
    targets: {y: [-0.08, 0.0, 0.08], z: [0.56, 0.64, 0.72], reach: 0.46}
    apex: 0.58
    keyframes:
      0.28:
        waist: [-16, 13, 6]
        right: {fist: [0.33, -0.24, 0.22], elbow: [-0.5, -0.2, -1], turn: -45}
      0.43:
        waist: [8, 8, 2]
        right: {from_target: [0.03, -0.10, -0.28], elbow: [-0.2, -0.15, -1], turn: -70}
      0.58:
        waist: [28, 0, -3]
        right: {from_target: [0, 0, 0], elbow: [0.3, -0.1, -1], turn: -75}
