# A behaviour's wish for some of the robot's joints, on the robot's clock.
# It replaces the last command from the same source. Each joint obeys the highest priority.
string source
int32 priority  # the posture has 0, following a person 10, and primitives 100
builtin_interfaces/Time expiry  # zero for half a second after the last point
# A zero stamp means now, and no points withdraws the source. Efforts add to the feed-forward.
trajectory_msgs/JointTrajectory trajectory
