"""Recognise a person's movements, and have the robot repeat each as it was made."""

from primitives import Recognizer, Rehearsal, Request, builtin_library, open_robot, synthetic_motion

library = builtin_library()
rehearsal = Rehearsal(open_robot("humanoid"), library)
motion, _ = synthetic_motion(library, ["jab", "shield", "hook"], seed=2)

for event in Recognizer(library).recognize(motion):
    # The mixing parameters say which variant of the primitive it was, such as how high.
    movement = rehearsal.perform(Request(event.name, mixing=event.mixing))
    print(f"{event.name}: {movement.state.name.lower()} in {movement.duration:.2f} s")
