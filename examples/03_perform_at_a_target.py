"""Have the simulated humanoid throw a jab at new targets and speeds. No ROS graph is needed."""

from primitives import Rehearsal, Request, builtin_library, open_robot

rehearsal = Rehearsal(open_robot("humanoid"), builtin_library())

# Metres forward, left and up from the pelvis; and seconds. The last target is too far away.
for target, duration in (([0.6, 0.1, 0.5], 0.7), ([0.55, 0.0, 0.3], 1.5), ([2.0, 0.0, 0.5], 1.0)):
    movement = rehearsal.perform(Request("jab", target=target, duration=duration))
    if movement.state.name == "SUCCEEDED":
        print(f"reached {target} within {1000 * movement.target_error:.1f} mm")
    else:
        print(f"refused: {movement.message}")
