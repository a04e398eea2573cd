"""Feed frames one at a time, as a tracker would, and predict where a punch will land."""

from primitives import Recognizer, builtin_library, synthetic_motion

library = builtin_library()
recognizer = Recognizer(library)
motion, [truth] = synthetic_motion(library, ["hook"], seed=1)

for time, angles in zip(motion.times, motion.select(recognizer.joints).angles, strict=True):
    if event := recognizer.update(time, angles):
        forward, left, up = event.target
        print(f"{event.name}, known {truth.end - time:.2f} s before its end")
        print(f"it will land {forward:.2f} m ahead, {left:.2f} m left and {up:.2f} m up")
        print(f"it will end at {event.end:.2f} s; the true end is {truth.end:.2f} s")
