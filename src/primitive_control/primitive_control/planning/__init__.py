"""From a primitive and a request to a timed, collision-free joint trajectory."""
