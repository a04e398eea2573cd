# Copy the person's pose frame by frame, whether or not it is a known movement.
follow: true
