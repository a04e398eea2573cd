"""People in the standard ROS messages, whether these come from a bag or live."""
