# One combination. Each strike blends into the next.
sequence: [jab, jab, hook, uppercut, elbow, shield]
