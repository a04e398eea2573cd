"""Eigenmovements against scikit-learn's PCA, and Fod's errors on the CMU recordings."""

import numpy as np
import pytest
from sklearn.decomposition import PCA

from primitive_core import human
from primitive_core.eigenmovements import Eigenmovements
from primitive_core.motion import Motion
from primitive_io.recording import read_motion
from primitive_learning.discovery.codebook import (
    Codebook,
    angular_error,
    components_within,
    cut_segment,
    restore_timing,
)
from primitive_learning.discovery.study import study
from primitive_perception.segmentation.filtering import zero_phase_filter

RIGHT_ARM = human.PARTS["right_arm"][:4]


def random_segments(count):
    return 1 + np.random.default_rng(count).normal(0, 0.1, (count, 10, 3)).cumsum(axis=1)


@pytest.fixture(scope="module")
def cmu(data):
    files = sorted((data / "cmu").glob("*.amc"))
    return [zero_phase_filter(read_motion(file), max_rate=60) for file in files]


@pytest.mark.parametrize("count", [12, 200])  # fewer segments than dimensions, and more
def test_they_are_the_principal_components(count):
    segments = random_segments(count)
    rows = segments.reshape(count, -1)
    basis, peer = Eigenmovements.fit(segments).keep(5), PCA(5).fit(rows)
    assert np.allclose(basis.eigenvalues[:5], peer.explained_variance_ * (count - 1) / count)
    assert np.allclose(np.abs(basis.project(segments)), np.abs(peer.transform(rows)))
    again = basis.reconstruct(basis.project(segments)).reshape(count, -1)
    assert np.allclose(again, peer.inverse_transform(peer.transform(rows)))


def test_a_tolerance_gives_the_fewest_components_and_clusters_that_meet_it():
    segments = random_segments(80)
    basis = Eigenmovements.fit(segments)

    def rms(approximation):
        return np.sqrt(np.mean((approximation - segments) ** 2))

    kept = components_within(basis, 0.05)
    enough, fewer = (Codebook.fit(segments, basis.keep(n), 1) for n in (kept, kept - 1))
    assert rms(enough.projected(segments)) <= 0.05 < rms(fewer.projected(segments))

    enough = Codebook.within(segments, enough.basis, 0.15)
    fewer = Codebook.fit(segments, enough.basis, len(enough.centres) - 1)
    assert rms(enough.clustered(segments)) <= 0.15 < rms(fewer.clustered(segments))


def test_segments_go_back_to_their_true_timing():
    times = np.arange(0, 400) / 100
    motion = Motion(times, ("a",), np.sin(times**2)[:, None])
    spans = [(0.0, 0.5), (0.5, 2.0), (3.0, 3.99)]
    segments = np.array([cut_segment(motion, span) for span in spans])
    assert segments.shape == (3, 100, 1)
    bridged = motion.angles.copy()
    bridged[200:301] = np.linspace(bridged[200], bridged[300], 101)
    assert np.allclose(restore_timing(motion, spans, segments).angles, bridged, atol=1e-4)


@pytest.mark.parametrize("method", ["seg1", "seg2"])
def test_the_papers_experiment_on_the_right_arm(cmu, method):
    done = study(cmu, method, RIGHT_ARM)
    assert done.training.shape[1:] == (100, 4)
    assert len(done.training) == pytest.approx(3 * len(done.test), abs=3)
    assert 0.8 < done.path_covered <= 1

    training, test = done.codebook.errors(done.training), done.codebook.errors(done.test)
    assert training.projection.mean() == pytest.approx(done.basis.eigenvalues[30:].sum())  # eq. 10
    assert np.allclose(test.total, test.projection + test.clustering)  # eq. 12
    assert np.degrees(np.median(angular_error(test.projection, done.basis))) <= 2
    assert np.degrees(np.median(angular_error(test.total, done.basis))) < 22.27

    original = cmu[-1].select(RIGHT_ARM)
    projected, _ = done.reconstruct(original, done.spans[-1])
    assert np.degrees(np.median(np.abs(projected.angles - original.angles))) < 1
