# One movement, sent once, as soon as it is known. Times are on the axis of the frames' stamps.
std_msgs/Header header  # stamp of the frame that decided it
string name
float64 confidence  # probability that the name is right
float64 phase  # share of the movement that is done, 0 to 1
builtin_interfaces/Time start
builtin_interfaces/Time predicted_end
float64[] mixing  # the primitive's mixing parameters, in the library's order
geometry_msgs/Point predicted_target  # metres, in the pelvis frame of the standard body
