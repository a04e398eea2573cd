# Sent when the director starts a movement, and again when that movement ends.
uint8 STARTED=0
uint8 SUCCEEDED=1
uint8 INTERRUPTED=2
uint8 REFUSED=3

std_msgs/Header header
string name
uint8 state
string message  # why it was interrupted or refused
uint32 pending  # movements that are still under way or waiting
float64 duration  # seconds
float64 tracking_error  # metres: the effector's largest distance from its reference
