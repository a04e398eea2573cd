"""How far Gazebo is let run, against a world that steps as far as it is allowed to."""

import pytest

from primitive_control.simulation.lockstep import SLACK, Lockstep


def run(steps, clock_stalls=range(0), controller_stalls=range(0)):
    """A step for each millisecond of wall time. Returns (world, clock, window) at each, in ms."""
    lockstep, world, clock, published, window, allowed = Lockstep(), 0, 0, -10, -20, 1
    history = []
    for wall in range(steps):
        news = wall % 20 == 0
        if world < allowed:
            world += 1
            if clock >= published + 10:  # ros2_control runs only as the world steps
                published, news = clock, True
                lockstep.observe_state(clock / 1000)
        if wall not in clock_stalls:
            clock = world
        if published >= window + 20 and wall not in controller_stalls:
            window, news = published, True
            lockstep.observe_window(window / 1000, moving=True)
        if news and (until := lockstep.grant(wall / 1000)):
            assert round(1000 * until) > world  # or Gazebo would run free
            allowed = round(1000 * until)
        history.append((world, clock, window))
    return history


def test_a_world_whose_controllers_keep_up_is_never_paused():
    assert run(1000)[-1][0] == 1000


@pytest.mark.parametrize("start", range(200, 220, 3))
def test_the_world_waits_for_a_late_clock_and_then_goes_on(start):
    history = run(1000, clock_stalls=range(start, start + 100))
    assert max(world - clock for world, clock, _ in history) <= 1000 * SLACK.ahead + 5
    assert history[-1][0] - history[-501][0] == 500


def test_the_world_waits_for_a_late_reference_but_not_for_ever():
    history = run(4000, controller_stalls=range(200, 4000))
    assert max(world - window for world, _, window in history[:2000]) == 1000 * SLACK.moving
    assert history[-1][0] - history[-501][0] == 500


def test_a_world_that_is_reset_is_followed_back():
    lockstep = Lockstep()
    for now, stamp in enumerate((50.0, 0.0)):
        lockstep.observe_state(stamp)
        assert lockstep.grant(now) == stamp + SLACK.ahead
