# How the robot's movement differed from what was taught or asked for.
# Sent when a movement that had started ends, just before its closing Performance.
std_msgs/Header header
string name
string[] left_out  # parts of the body that the primitive moves, and the robot lacks or had busy
float64 slowed  # the duration over the one that was wanted; 1 if the robot kept the pace
string[] reduced  # parts that moved less, being too slow or short of range, such as right_wrist
float64 bent  # metres: the farthest that a limb was moved to keep clear of the body
float64 clearance  # metres: the least distance between two parts of the body
uint32 cycles  # of a rhythmic primitive; otherwise 0
string summary  # all of this in words; empty if the movement was performed as it was taught
