# Sent when the director starts a movement, and again when that movement ends.
# A movement that is refused, or interrupted while it waits, has the closing message only.
uint8 STARTED=0
uint8 SUCCEEDED=1
uint8 INTERRUPTED=2
uint8 REFUSED=3

std_msgs/Header header
string name
uint8 state
string message  # why it was interrupted or refused
uint32 pending  # movements that are still under way or waiting
uint32 heard  # recognitions that the director has received so far
float64 duration  # seconds
float64 tracking_error  # metres: the effector's largest distance from its reference
float64 target_error  # metres: its distance from the target at the apex
