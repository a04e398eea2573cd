"""The depth-camera sets, from their publishers' layouts to those of docs/benchmarks.md.

PRECOG's and KARD's class names are model-labelled. Their numbers are their authors'.
"""

import itertools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from benchmarks.data.download import checkout

RATE = 30
KINECT = (
    "HipCenter Spine ShoulderCenter Head ShoulderLeft ElbowLeft WristLeft HandLeft ShoulderRight "
    "ElbowRight WristRight HandRight HipLeft KneeLeft AnkleLeft FootLeft HipRight KneeRight "
    "AnkleRight FootRight"
)
UTD_MHAD = (
    "swipe_left swipe_right wave clap throw cross_arms basketball_shot draw_x circle_clockwise "
    "circle_anticlockwise draw_triangle bowling boxing baseball_swing forehand arm_curl serve push "
    "knock catch pick_up_and_throw jog walk stand_up sit_down lunge squat"
)
_PRECOG = (
    "right_punch left_punch front_right_kick front_left_kick side_right_kick side_left_kick "
    "back_fist elbow_strike"
)
_MSRC12 = (
    "lift_arms duck push_right goggles wind_up shoot bow throw had_enough change_weapon beat_both "
    "kick"
)
_KARD = (
    "horizontal_wave high_wave two_hand_wave catch_cap high_throw draw_x draw_tick toss_paper "
    "forward_kick side_kick take_umbrella bend clap walk phone_call drink sit_down stand_up"
)
_KARD_POINTS = (
    "head neck right_shoulder right_elbow right_hand left_shoulder left_elbow left_hand torso "
    "right_hip right_knee right_foot left_hip left_knee left_foot"
)
_CAD60_POINTS = (
    "head neck torso left_shoulder left_elbow right_shoulder right_elbow left_hip left_knee "
    "right_hip right_knee left_hand right_hand left_foot right_foot"
)
_SKELETON_SETS = (
    "Mabdou11/Activity-Recognition-skeleton-datasets",
    "13744cfdba3bfd474a45d8a4d9e5f681d6257b47",
)


def class_name(names: str, number: str | int) -> str:
    return names.split()[int(number) - 1]


def precog(folder: Path) -> None:
    """People 1 to 8. A run of five frames or fewer is no movement."""
    source = "DavidJardim/precog_dataset_16", "1ff2c9de2559664b2845d992ed60024a173e2eae"
    with checkout(*source, "Dataset/CSV/Seq?_[1-8].csv", "LICENCE.txt") as root:
        (folder / "LICENCE.txt").write_bytes((root / "LICENCE.txt").read_bytes())
        for file in root.glob("Dataset/CSV/*.csv"):
            sequence, person = _numbers(file.stem)
            rows = np.loadtxt(file.read_text().replace(";", " ").splitlines(), skiprows=1)
            name, first, labels = f"s{person:02}_seq{sequence}", 0, ["start,end,label"]
            _write_table(folder / f"{name}.csv", rows[:, :-1])
            for number, run in itertools.groupby(rows[:, -1]):
                last = first + len(list(run))
                if number and last - first > 5:
                    labels += [
                        f"{first / RATE:.4f},{last / RATE:.4f},{class_name(_PRECOG, number)}"
                    ]
                first = last
            _write_lines(folder / f"{name}.labels.csv", labels)


def utd_mhad(folder: Path) -> None:
    source = "aodongli/Human-skeleton-modeling", "7d84d3605aed992e84e920a70f473dd58f66b7ad"
    with checkout(*source, "data/Skeleton/*.mat") as root:
        for file in root.glob("data/Skeleton/*.mat"):
            action, person, take = _numbers(file.stem)
            points = loadmat(file)["d_skel"][[3, 2, 1, 0, *range(4, 20)]].transpose(2, 0, 1)
            clip = folder / class_name(UTD_MHAD, action) / f"s{person:02}_t{take}.csv"
            _write_table(clip, points.reshape(len(points), -1))


def msrc12(folder: Path) -> None:
    """People 1 to 15. An interval is its action point ± 1.5 s, or half-way to the next."""
    source = "corazza/pose", "d480ab327de810810ee52cf5e1d4ac7666c6e6dc"
    data = "MicrosoftGestureDataset-RC/data"
    unused = "!P1_2_5_p04.*"  # a take that the published figures lack
    with checkout(*source, f"{data}/*_p0?.*", f"{data}/*_p1[0-5].*", unused) as root:
        tables = {file.stem.lower(): file for file in root.glob(f"{data}/*.csv")}
        for tags in root.glob(f"{data}/*.tagstream"):
            phase, part, gesture, person = _numbers(tags.stem)
            gesture = class_name(_MSRC12, gesture)
            name = f"s{person:02}_{gesture}_{phase}{part}{'a' * ('A_' in tags.stem)}"
            rows = np.loadtxt(tables[tags.stem.lower()])
            rows = rows[rows[:, 1:].any(axis=1)]
            times = (rows[:, 0] - rows[0, 0]) / 1e6
            points = 1000 * rows[:, 1:].reshape(-1, 20, 4)[..., :3]
            _write_arrays(folder / f"{name}.npz", KINECT, points, times)
            ticks = [int(line.partition(";")[0]) for line in tags.read_text().splitlines()[1:]]
            marks = (np.array(ticks) / 49.875 - rows[0, 0]) / 1e6  # the authors' clock rate
            marks = marks[(marks > 0) & (marks < times[-1])]
            edges = [0, *(marks[1:] + marks[:-1]) / 2, times[-1]]
            labels = [
                f"{max(mark - 1.5, before):.3f},{min(mark + 1.5, after):.3f},{gesture},{mark:.3f}"
                for mark, (before, after) in zip(marks, itertools.pairwise(edges), strict=True)
            ]
            _write_lines(folder / f"{name}.labels.csv", ["start,end,label,action_point", *labels])


def kard(folder: Path) -> None:
    with checkout(*_SKELETON_SETS, "kard_realworld/*") as root:
        for file in root.glob("kard_realworld/*.txt"):
            action, person, take = _numbers(file.stem)
            clip = folder / class_name(_KARD, action) / f"s{person:02}_t{take}.npz"
            _write_arrays(clip, _KARD_POINTS, np.loadtxt(file).reshape(-1, 15, 3))


def cad60(folder: Path) -> None:
    """People 1 and 2. The copy holds each take in numbered pieces."""
    with checkout(*_SKELETON_SETS, "cad60_ori/*_p[12].txt") as root:
        takes: dict[str, dict[int, Path]] = {}
        for file in root.glob("cad60_ori/*.txt"):
            parts = re.fullmatch(r"a(\d+)_(.*)_(\d+)_p(\d)", re.sub(r"[()]", "", file.stem))
            assert parts, file
            takes.setdefault(f"s0{parts[4]}_{parts[1]}_{parts[2]}", {})[int(parts[3])] = file
        for name, files in takes.items():
            points = np.concatenate([_whole_frames(files[number]) for number in sorted(files)])
            _write_arrays(folder / f"{name}.npz", _CAD60_POINTS, points)


def _whole_frames(file: Path) -> np.ndarray:
    """A take's last piece ends in padding."""
    rows = np.loadtxt(file, usecols=(0, 1, 2), ndmin=2)
    return rows[: len(rows) // 15 * 15].reshape(-1, 15, 3)


def _numbers(text: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", text)]


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines))


def _write_table(path: Path, metres: np.ndarray) -> None:
    path.parent.mkdir(exist_ok=True)
    header = ",".join(["time", *(f"{name}_{axis}" for name in KINECT.split() for axis in "xyz")])
    rows = np.column_stack([np.arange(len(metres)) / RATE, metres])
    np.savetxt(path, rows, "%.4f", ",", header=header, comments="")


def _write_arrays(
    path: Path, names: str, millimetres: np.ndarray, times: Sequence[float] | None = None
) -> None:
    path.parent.mkdir(exist_ok=True)
    times = np.arange(len(millimetres)) / RATE if times is None else times
    points = millimetres.round().astype(np.int16)
    np.savez_compressed(path, times=np.round(times, 4), names=names.split(), points=points)
