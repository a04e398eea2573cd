import numpy as np

from primitives.playback.schedule import Playback


def playing(times, **options):
    playback = Playback(np.array(times, dtype=float), **options)
    playback.paused = False
    return playback


def test_frames_come_at_the_recordings_pace():
    playback = playing(5 + np.arange(100) / 10, speed=2.0)
    assert playback.due(100.0, 99) == range(1)
    assert playback.due(101.0, 99) == range(1, 21)
    assert playback.position == 7.0


def test_a_stall_is_made_up_in_bounded_bursts_and_loses_nothing():
    playback = playing(np.arange(20) / 10)
    batches = [playback.due(now, 8) for now in (0, 50, 50, 50, 50)]
    assert [len(batch) for batch in batches] == [1, 8, 8, 3, 0]
    assert playback.ended


def test_a_pause_stops_time_and_a_seek_shows_one_frame():
    playback = playing(np.arange(100) / 10)
    playback.due(0.0, 8)
    playback.paused = True
    assert not playback.due(30.0, 8)
    playback.seek(4.0)
    assert [playback.due(31.0, 8), playback.due(32.0, 8)] == [range(40, 41), range(41, 41)]
    playback.paused = False
    assert playback.due(60.0, 8) == range(41, 42)


def test_a_long_gap_is_not_sat_through():
    playback = playing([0, 0.1, 3600, 3600.1])
    playback.due(0.0, 8)
    assert playback.due(2.1, 8) == range(1, 3)
