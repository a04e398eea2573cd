"""Discovery: movements and clusters, Fod's experiment, the filters, the live nodes, and scale."""

import filecmp
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import signal
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA

from benchmarks.lessons import time_lessons
from benchmarks.movement_scores import rand_index, score_movements
from benchmarks.report import DATA, print_table
from benchmarks.timing import IDLE_CORES
from primitive_core import human
from primitive_core.motion import Label, Motion
from primitive_io.labels import read_labels
from primitive_io.recording import read_motion
from primitive_learning.discovery.codebook import Codebook, angular_error, cut_segment
from primitive_learning.discovery.study import study
from primitive_learning.discovery.vocabulary import discover
from primitive_learning.training.examples import learn_library
from primitive_perception.recognition import Recognizer
from primitive_perception.segmentation.filtering import CUTOFF, CausalFilter, zero_phase_filter
from primitive_perception.segmentation.strokes import METHODS, WATCHED, StreamSegmenter, segment

SEEDS = range(5)
RIGHT_ARM = human.PARTS["right_arm"][:4]
STRIKES = ("right_punch", "left_punch", "back_fist", "elbow_strike")
# The published boundaries of CMU 86_01, in frames at 120 Hz.
ACTIVITIES = (
    *(("walk", 0, 550), ("jump", 550, 1150), ("walk", 1150, 1980), ("punch", 1980, 2500)),
    *(("walk", 2500, 3200), ("kick", 3200, 4065), ("punch", 4065, 4579)),
)
# A child's peak memory starts at its parent's, so a small process stands in between.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def precog(subjects):
    files = sorted((DATA / "precog").glob(f"s0[{subjects}]_seq?.csv"))
    motions = [read_motion(file) for file in files]
    return motions, [read_labels(*pair) for pair in zip(files, motions, strict=True)]


def plain_clusters(motions, spans, clusters, seed):
    """The paper's way: the angles of each span, through scikit-learn's PCA and k-means."""
    pairs = zip((zero_phase_filter(m).select(WATCHED) for m in motions), spans, strict=True)
    vectors = [cut_segment(motion, span[:2]).ravel() for motion, each in pairs for span in each]
    points = PCA(30, random_state=seed).fit_transform(vectors)
    names = iter(KMeans(clusters, n_init=10, random_state=seed).fit_predict(points))
    return [[Label(*span[:2], str(next(names))) for span in each] for each in spans]


def discovered(motions, **options):
    found = discover(motions, **options)
    return [found.labels(number) for number in range(len(motions))]


def score_rows(methods, truth):
    for name, method in methods.items():
        scores = np.array([score_movements(method(seed), truth) for seed in SEEDS])
        purity = f"{scores[:, 3].mean():.3f} ({scores[:, 3].min():.2f}–{scores[:, 3].max():.2f})"
        means = [f"{value:.3f}" for value in scores.mean(axis=0)]
        yield name, *means[:3], purity, means[4]


def movements():
    header = ["Method", "Precision", "Recall", "F1", "Purity (range)", "Purity of all found"]
    motions, truth = precog("2468")
    strokes = [segment(zero_phase_filter(motion)) for motion in motions]
    taught = {name: [] for name in STRIKES}
    for motion, labels in zip(*precog("1357"), strict=True):
        for label in labels:
            taught.get(label.name, []).append(motion.between(label.start, label.end))
    known = learn_library(taught)
    methods = {
        "`--clusters 16`": lambda seed: discovered(motions, clusters=16, seed=seed),
        "No options": lambda seed: discovered(motions, seed=seed),
        "`--known` four strikes, `--clusters 12`": lambda seed: discovered(
            motions, clusters=12, known=known, seed=seed
        ),
        "Paper: SEG-2, PCA, 16-means": lambda seed: plain_clusters(motions, strokes, 16, seed),
        "True intervals, PCA, 16-means": lambda seed: plain_clusters(motions, truth, 16, seed),
    }
    print_table("PRECOG, even subjects", header, score_rows(methods, truth))

    files = sorted((DATA / "utd_mhad").glob("*/s0[2468]_t1.csv"))
    clips = [read_motion(file) for file in files]
    whole = [[Label(*m.times[[0, -1]], f.parent.name)] for f, m in zip(files, clips, strict=True)]
    methods = {
        "`--clusters 27`": lambda seed: discovered(clips, clusters=27, seed=seed),
        "True intervals, PCA, 27-means": lambda seed: plain_clusters(clips, whole, 27, seed),
    }
    print_table("UTD-MHAD, even subjects, first trials", header, score_rows(methods, whole))


def pooled():
    """No options, on many people at once."""
    patterns = {
        "KARD, even people": "kard/*/s?[02468]_t?.npz",
        "MSRC-12, even people": "msrc12/s?[02468]_*.npz",
        "PRECOG, everyone": "precog/s??_seq?.csv",
    }
    rows = []
    for title, pattern in patterns.items():
        files = sorted(DATA.glob(pattern))
        motions = [read_motion(file) for file in files]
        truth = [
            read_labels(file, motion) or [Label(*motion.times[[0, -1]], file.parent.name)]
            for file, motion in zip(files, motions, strict=True)
        ]
        found = discovered(motions)
        kinds, made = ({label.name for each in side for label in each} for side in (truth, found))
        index = rand_index(found, truth)
        rows.append([title, sum(map(len, truth)), len(kinds), len(made), f"{index:.2f}"])
    print_table("People pooled", ["Data", "Movements", "Classes", "Primitives", "Rand index"], rows)


def experiment(cmu):
    stretches = [zero_phase_filter(motion, max_rate=60) for motion in cmu.values()]
    rows, checks = [], []
    for method in METHODS:
        studies = [study(stretches, method, RIGHT_ARM, seed=seed) for seed in SEEDS]
        medians = []
        for done in studies:
            errors = done.codebook.errors(done.test)
            more = Codebook.fit(done.training, done.codebook.basis, 100, done.seed)
            each = errors.projection, errors.total, more.errors(done.test).total
            medians.append([np.degrees(np.median(angular_error(e, done.basis))) for e in each])
        first = studies[0]
        covered = f"{first.time_covered:.0%}", f"{first.path_covered:.0%}"
        degrees = (f"{median:.2f}°" for median in np.mean(medians, axis=0))
        rows.append([method, sum(map(len, first.spans)), *covered, *degrees])
        projection, clustering, total = map(np.mean, first.codebook.errors(first.training))
        sides = projection, first.codebook.basis.dropped_variance, total, projection + clustering
        checks.append([method, *(f"{np.degrees(1) ** 2 * side:.4f}" for side in sides)])
    header = ["Method", "Strokes", "Time covered", "Movement covered", "Projection"]
    print_table("CMU, right arm: median test error", [*header, "30 clusters", "100 clusters"], rows)
    header = ["Method", "Projection", "Σ dropped λ (eq. 10)", "Total", "Sum of both (eq. 12)"]
    print_table("Mean squared training error, deg²", header, checks)


def activities(motion):
    found = discover([motion])
    events = Recognizer(found.library).recognize(motion)
    rows = []
    for activity, first, last in ACTIVITIES:
        cells = []
        for items in (found.labels(0), events):
            names = [i.name for i in items if first <= 60 * (i.start + i.end) < last]
            cells.append(", ".join(f"{names.count(n)} {n}" for n in dict.fromkeys(names)))
        rows.append([f"{activity}, {first}–{last}", *cells])
    print_table("CMU 86_01 with its own library", ["Frames", "Discovered", "Recognised"], rows)


def filters(boxing):
    def fist_speed(angles):
        fist = human.landmark_positions(angles)[:, human.LANDMARKS.index("right_wrist")]
        return np.linalg.norm(np.diff(fist, axis=0), axis=1) * 120

    raw = fist_speed(boxing.angles)
    peaks, _ = signal.find_peaks(raw, height=0.6 * np.percentile(raw, 99.9), distance=60)
    live = CausalFilter()
    frames = list(zip(boxing.times.tolist(), boxing.angles, strict=True))
    fod = signal.butter(10, 3.7, fs=120, output="sos")
    versions = {
        f"Zero-phase, order 4, {CUTOFF:g} Hz": zero_phase_filter(boxing).angles,
        f"Causal, order 3, {CUTOFF:g} Hz": np.array([live.update(*frame)[0] for frame in frames]),
        "Paper's, order 10, 3.7 Hz, zero-phase": zero_phase_filter(boxing, 3.7, 10).angles,
        "Paper's, causal": signal.sosfilt(fod, np.nan_to_num(boxing.angles), axis=0),
    }
    rows = []
    for name, angles in versions.items():
        speed = fist_speed(angles)
        lag = signal.correlate(speed - speed.mean(), raw - raw.mean()).argmax() - len(raw) + 1
        kept = np.median(
            [speed[peak + lag - 6 : peak + lag + 7].max() / raw[peak] for peak in peaks]
        )
        rows.append([name, f"{kept:.0%}", f"{lag / 0.12:.0f} ms"])
    title = f"CMU 13_17: the right fist's {len(peaks)} fastest moments"
    print_table(title, ["Filter", "Peak speed kept", "Delay"], rows)

    frames = list(zip(boxing.times.tolist(), boxing.select(WATCHED).angles, strict=True))
    rows = []
    for method in METHODS:
        segmenter, started = StreamSegmenter(method), time.process_time()
        late = [now - s.end for now, angles in frames for s in segmenter.update(now, angles)]
        cost = (time.process_time() - started) / len(frames)
        rows.append([method, len(late), f"{1e3 * np.median(late):.0f} ms", f"{1e6 * cost:.0f} µs"])
    print_table("Streaming, on 13_17", ["Method", "Strokes", "Sent after end", "CPU a frame"], rows)


def write_hour(cmu, path):
    """An angles CSV: the CMU recordings over and over, at random speeds and with noise."""
    random, parts = np.random.default_rng(0), []
    while sum(map(len, parts)) < 432_000:
        motion = list(cmu.values())[random.integers(len(cmu))]
        times = np.arange(motion.times[0], motion.times[-1], random.uniform(0.8, 1.25) / 120)
        angles = motion.resample(times).angles
        parts += [np.linspace(parts[-1][-1], angles[0], 120)] if parts else []
        parts.append(angles * random.uniform(0.9, 1.1) + random.normal(0, 0.003, angles.shape))
    hour = Motion(np.arange(432_000) / 120, human.JOINTS, np.vstack(parts)[:432_000])
    table, header = np.column_stack([hour.times, hour.angles]), ",".join(["time", *hour.joints])
    np.savetxt(path, table, "%.5f", ",", header=header, comments="")


def measure(*arguments):
    """Wall time, CPU time and peak memory of a process."""
    started = time.monotonic()
    command = [sys.executable, "-c", METER, sys.executable, *map(str, arguments)]
    cpu, kibibytes = map(float, subprocess.check_output(command).split())
    return f"{time.monotonic() - started:.1f} s", f"{cpu:.1f} s", f"{kibibytes * 1.024e-3:.0f} MB"


def scale(cmu):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        hours = [folder / f"{number}.csv" for number in range(10)]
        write_hour(cmu, hours[0])
        for copy in hours[1:]:
            shutil.copy(hours[0], copy)
        command = "-m", "primitives", "discover", "-o"
        load = "import numpy, sys; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)"
        runs = {
            "One hour": (*command, folder / "a.lib", hours[0]),
            "With the report": (
                *command,
                folder / "b.lib",
                hours[0],
                "--report",
                folder / "b.html",
            ),
            "Ten hours": (*command, folder / "c.lib", *hours),
            "`numpy.loadtxt` of the hour, alone": ("-c", load, hours[0]),
        }
        rows = ([title, *measure(*run)] for title, run in runs.items())
        print_table("`primitives discover` at 120 Hz", ["Work", "Wall", "CPU", "Peak memory"], rows)
        same = filecmp.cmp(folder / "a.lib", folder / "b.lib", shallow=False)
        print(f"\nThe two libraries of the hour are {'identical' if same else 'DIFFERENT'}.")


def main():
    cmu = {file.stem: read_motion(file) for file in sorted((DATA / "cmu").glob("*.amc"))}
    pooled()
    movements()
    experiment(cmu)
    activities(cmu["86_01"])
    filters(cmu["13_17"])
    for idle, cores in IDLE_CORES.items():
        print(f"\nIdle cores: {idle}")
        with cores():
            time_lessons()
    scale(cmu)
