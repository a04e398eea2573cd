# The end of a recognised movement: one follows each RecognizedPrimitive. Times are on the axis of the frames' stamps.
std_msgs/Header header  # stamp of the frame at which the end was known
string name  # as in the RecognizedPrimitive
builtin_interfaces/Time start  # as measured, not predicted
builtin_interfaces/Time end
uint32 cycles  # of a rhythmic primitive; 1 for any other
bool confirmed  # whether the whole movement bore the name out
