"""The rest of the movement that is believed to be under way."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.motion import arrange

_SAMPLES = 24
_LIKELY = 0.5


@dataclass(frozen=True)
class Ghost:
    """What to draw of it.

    Attributes:
        angles: (JOINTS,) the pose at the apex, or at the end once the apex is past.
        path: (samples, 3) the effector from now to the end, in the pelvis frame.
    """

    angles: Array
    path: Array


def predict_ghost(library: Library, beliefs: Any, present: Array) -> Ghost | None:
    """Predict the rest of the likeliest primitive.

    Args:
        library: The primitives that are being recognised.
        beliefs: A Beliefs message.
        present: (JOINTS,) the person's angles now, in radians. The joints that do not matter to
            the primitive stay like this.

    Returns:
        None unless one primitive is more likely than not.
    """
    if max(beliefs.probabilities, default=0.0) < _LIKELY:
        return None
    best = int(np.argmax(beliefs.probabilities))
    if beliefs.names[best] not in library:  # a lesson reaches the recogniser and this node apart
        return None
    primitive, phase = library[beliefs.names[best]], beliefs.phases[best]
    known = np.array(beliefs.mixing) if len(beliefs.mixing) == len(primitive.parameters) else None
    phases = np.append(
        np.linspace(phase, 1, _SAMPLES), primitive.apex if phase < primitive.apex else 1
    )
    future = arrange(primitive.angles_at(phases, known), primitive.joints, human.JOINTS)
    future = np.where(np.isin(human.JOINTS, primitive.relevant), future, present)
    effector = human.landmark_positions(future[:-1])[:, human.LANDMARKS.index(primitive.effector)]
    return Ghost(future[-1], effector)
