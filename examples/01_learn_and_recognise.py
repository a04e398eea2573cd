"""Learn two movements from three examples each, and recognise them in a new performance.

The movements here are synthetic. For your own, use `read_motion("clips/wave/1.bvh")`.
"""

from primitives import Recognizer, builtin_library, learn_library, synthetic_motion

examples = {
    name: [synthetic_motion(builtin_library(), [name], seed=seed)[0] for seed in range(3)]
    for name in ("jab", "uppercut")
}
library = learn_library(examples)

motion, truth = synthetic_motion(builtin_library(), ["uppercut", "bow", "jab"], seed=10)
for label in truth:
    print(f"shown: {label.name} from {label.start:.1f} to {label.end:.1f} s")
for event in Recognizer(library).recognize(motion):
    print(f"recognised: {event.name} at {event.decided_at:.1f} s, {event.phase:.0%} of the way in")
