# The node graph. `primitives run` and the launch files both start it from here.
#
# A parameter `$name` takes that setting's value, and is left at the node's default if the setting
# is empty. `$others` lists the other nodes that are started, and `$bookmark` is an unused name for
# a temporary file. A node with `when` runs only if that setting is not empty, or has that value.
# `nice` lets recognition and the motor controller go first on a small machine. `primitives run` runs
# the nodes that name the same `process` in that one module. docs/ros.md describes every parameter.

settings:
  library: ""        # library file; empty for the built-in vocabulary
  source: ""         # a recording, a bag, or `synthetic`; empty for a live tracker
  topic: ""          # the skeleton's topic, live or in a bag; empty to find it
  device: ""         # a V4L2 camera; it follows from a source of `camera` or `camera:N`
  pictures: false    # whether there is a device, or a live topic that may hold pictures
  decide: ""         # early or end: when a movement is announced
  robot: ""          # the robot's YAML file
  base: ""           # fixed, which is the default, or free
  plan: ""           # the director's plan
  simulator: mujoco  # mujoco, gazebo or none
  sim_time: false    # use_sim_time for control, which runs on the stamps of joint_states anyway
  lockstep: false    # whether Gazebo is made to wait for the controllers
  record: ""         # bag to write
  view: false
  markers: false     # whether RViz is watching

nodes:
  player:
    package: primitives
    group: source
    when: source
    parameters: {source: $source, library: $library, topic: $topic, wait_for: $others}
  skeleton:
    package: primitive_perception
    group: source
    when: source=
    parameters: {topic: $topic}
  camera:
    package: primitive_perception
    group: source
    nice: 2
    when: pictures
    parameters: {device: $device, topic: $topic}
  tracking:
    package: primitive_perception
    group: perception
    process: tracking_and_classification
  attention:
    package: primitive_perception
    group: perception
    nice: 4
  classification:
    package: primitive_perception
    group: perception
    process: tracking_and_classification
    parameters: {library: $library, decide: $decide}
  learning:
    package: primitive_learning
    group: perception
    nice: 4
    parameters: {library: $library, bookmark: $bookmark}
  director:
    package: primitive_control
    group: control
    nice: 3
    parameters: {library: $library, robot: $robot, base: $base, plan: $plan, use_sim_time: $sim_time}
  motor_controller:
    package: primitive_control
    group: control
    parameters: {robot: $robot, base: $base, use_sim_time: $sim_time}
  simulator:
    package: primitive_control
    group: control
    nice: 3
    when: simulator=mujoco
    parameters: {robot: $robot, base: $base, library: $library, plan: $plan}
  lockstep:
    package: primitive_control
    group: control
    when: lockstep
  recorder:
    package: primitives
    group: observers
    nice: 4
    when: record
    parameters: {bag: $record}
  view:
    package: primitives
    group: observers
    nice: 8
    when: view
    parameters: {library: $library, robot: $robot}
  markers:
    package: primitives
    group: observers
    nice: 8
    when: markers
    parameters: {library: $library}
