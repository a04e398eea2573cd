"""The page's words and replays, with no browser."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from primitive_core import human
from primitive_core.motion import Motion
from primitive_core.rhythm import Rhythm
from primitive_core.vocabulary import builtin_library
from primitives.view.descriptions import facts, slider_names
from primitives.view.replay import Replay


def test_sliders_are_named_by_where_they_move_the_target():
    jab = builtin_library()["jab"]
    assert slider_names(jab) == ["Further left", "Higher"]
    assert slider_names(replace(jab, mixing=-jab.mixing)) == ["Further right", "Lower"]
    y, z = jab.mixing.T
    turned = slider_names(replace(jab, mixing=np.column_stack([y + z, y - z])))
    words = [set(name.lower().replace(",", "").split()) - {"further"} for name in turned]
    assert words == [{"left", "higher"}, {"left", "lower"}]
    alike = replace(jab, weights=np.repeat(jab.weights[:1], 9, axis=0))
    assert slider_names(alike) == ["y", "z"]


def test_the_limbs_lead_and_rhythm_are_put_in_words():
    jab = replace(builtin_library()["jab"], rhythm=Rhythm(0.1, 0.9, 2))
    assert dict(facts(jab)) == {
        "Limbs": "Waist, neck, left arm",
        "Led by": "Left hand",
        "Rhythm": "2 cycles of 0.28 s",
    }


def test_a_replay_shows_the_trimmed_part_only_and_resumes_after_another_clip():
    clock = SimpleNamespace(now=0.0)
    times = np.linspace(0, 4, 401)
    motion = Motion(times, human.JOINTS, np.tile(times[:, None], len(human.JOINTS)))
    replay = Replay(lambda: clock.now)

    def shown(now):
        clock.now = now
        angles, title = replay.frame()
        return round(angles[0], 1), title

    replay.loop(motion, 1, 3, "loop", still=3)
    assert [shown(now)[0] for now in (0.5, 1.2, 2.5, 3.8, 4.2, 5.5)] == [3, 1, 2, 3, 1, 2]
    replay.play(motion, "once")
    assert shown(6.5) == (0.5, "once") and shown(11)[1] == "loop"
    replay.end_loop()
    assert replay.frame() is None
