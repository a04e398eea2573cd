# A captured movement, with a little of what came before and after it.
trajectory_msgs/JointTrajectory frames  # the human model's angles, in radians; NaN if untracked
float64 start  # of the movement itself, in seconds from the first frame
float64 end
