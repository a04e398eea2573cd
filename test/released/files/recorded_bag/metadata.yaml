rosbag2_bagfile_information:
  version: 8
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 1797827147419638142
  duration:
    nanoseconds: 15883785024
  message_count: 2400
  topics_with_message_count:
  - topic_metadata:
      name: /human/points
      type: primitive_msgs/msg/BodyPoints
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_041125539f007a5122e99603b6607c48cdf30f25b985932401aa8de1ef296817
    message_count: 97
  - topic_metadata:
      name: /human/joint_states
      type: sensor_msgs/msg/JointState
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_a13ee3a330e346c9d87b5aa18d24e11690752bd33a0350f11c5882bc9179260e
    message_count: 97
  - topic_metadata:
      name: /segments
      type: primitive_msgs/msg/Segment
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_e0bd782c4a54f708aed4bc0283e0872f0429408b361d7315147086d2de60f31f
    message_count: 4
  - topic_metadata:
      name: /recognized_primitive
      type: primitive_msgs/msg/RecognizedPrimitive
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_23903998f5851d164de6378c0e079b679cf845150d5b7d67c6014098e0a1616b
    message_count: 2
  - topic_metadata:
      name: /primitive_beliefs
      type: primitive_msgs/msg/Beliefs
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_416fc900d2f0407c8245eb22d40cf2fa9e31383e7f95c38a1607edb075be85b1
    message_count: 97
  - topic_metadata:
      name: /performances
      type: primitive_msgs/msg/Performance
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_2bcbc48dd2acf2de0eeeb9de821ed1f37a5f61d0efe924c5d0c00aecb08b0228
    message_count: 4
  - topic_metadata:
      name: /pd_controller/joint_trajectory
      type: trajectory_msgs/msg/JointTrajectory
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_179b33eba59d676f6d967ac71fe35e7ca2f64b2f3928f4a018cec115e213796e
    message_count: 272
  - topic_metadata:
      name: /joint_states
      type: sensor_msgs/msg/JointState
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_a13ee3a330e346c9d87b5aa18d24e11690752bd33a0350f11c5882bc9179260e
    message_count: 1536
  - topic_metadata:
      name: /diagnostics
      type: diagnostic_msgs/msg/DiagnosticArray
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_5a8a36efb05fb25070fa0fb3810290c0e6cd4862b54a8fb975a1ee8dc55a333e
    message_count: 291
  compression_format: ''
  compression_mode: ''
  relative_file_paths:
  - recorded_bag_0.mcap
  files:
  - path: recorded_bag_0.mcap
    starting_time:
      nanoseconds_since_epoch: 1797827147419638142
    duration:
      nanoseconds: 15883785024
    message_count: 2400
  custom_data: null
  ros_distro: ''
