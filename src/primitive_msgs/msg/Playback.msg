# Where the player is in its recording. Times are seconds on the recording's own axis.
float64 start
float64 end
float64 position
bool paused
bool ended
