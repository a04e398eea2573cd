# Named points of one person in one frame, in metres, z up.
# header.stamp is the capture time. A point that is not seen is NaN, or is left out.
std_msgs/Header header
string[] names
geometry_msgs/Point[] points
