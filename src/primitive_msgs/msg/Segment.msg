# One finished stroke. Times are on the axis of the frames' stamps.
std_msgs/Header header  # stamp of the frame that closed the stroke
builtin_interfaces/Time start
builtin_interfaces/Time end
string[] joints  # the joints that moved
float64 peak_speed  # rad/s, the root of the summed squared joint velocities
