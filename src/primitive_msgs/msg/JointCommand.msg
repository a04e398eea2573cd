# A behaviour's wish for some of the robot's joints, on the robot's clock.
# It replaces the last command from the same source. Each joint obeys the highest priority.
string source
int32 priority
builtin_interfaces/Time expiry
trajectory_msgs/JointTrajectory trajectory
