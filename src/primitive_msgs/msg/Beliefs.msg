# The recogniser's belief after one frame. The probabilities and none sum to 1.
std_msgs/Header header  # stamp of that frame
string[] names
float64[] probabilities
float64[] phases  # of each primitive, if it is the one under way
float64 none  # probability that no known movement is under way
float64[] mixing  # mixing parameters of the most probable primitive
