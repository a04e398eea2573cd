"""Find the movements in a recording that has no labels, and save them as a library."""

from collections import Counter

from primitives import builtin_library, discover, save_library, synthetic_motion

motion, _ = synthetic_motion(builtin_library(), ["jab", "uppercut", "shield"] * 8, seed=3)
found = discover([motion])

for name, count in Counter(label.name for label in found.labels(0)).items():
    print(f"found {name}, {count} times")
save_library(found.library, "found.lib")
