rosbag2_bagfile_information:
  version: 8
  storage_identifier: mcap
  starting_time:
    nanoseconds_since_epoch: 0
  duration:
    nanoseconds: 3840000000
  message_count: 97
  topics_with_message_count:
  - topic_metadata:
      name: /human/joint_states
      type: sensor_msgs/msg/JointState
      serialization_format: cdr
      offered_qos_profiles: ''
      type_description_hash: RIHS01_a13ee3a330e346c9d87b5aa18d24e11690752bd33a0350f11c5882bc9179260e
    message_count: 97
  compression_format: ''
  compression_mode: ''
  relative_file_paths:
  - converted_bag_0.mcap
  files:
  - path: converted_bag_0.mcap
    starting_time:
      nanoseconds_since_epoch: 0
    duration:
      nanoseconds: 3840000000
    message_count: 97
  custom_data: null
  ros_distro: ''
