"""The videos, CMU's optical capture, other tools' files, and a robot."""

import re
import shutil
import subprocess
from pathlib import Path

import imageio_ffmpeg

from benchmarks.data.download import checkout, download
from benchmarks.data.kinect import UTD_MHAD, class_name

_CMU = "02.asf 02_01.amc 02_01.c3d 02_03.amc 02_04.amc 02_05.amc 02_06.amc 02_10.amc 13.asf"
_CMU += " 13_17.amc 86.asf 86_01.amc"
#: A repository, its commit, and the files to take.
_FORMATS = (
    ("20tab/bvh-python", "30ec78f8a67a3c3e4ed13080cf630a51e4feff5f", "tests/test_*.bvh"),
    (
        "VictorS-67/pybvh",
        "22a3b51f58e361ee6ac20731a567e0f89dc6aff5",
        *("bvh_data/bvh_test[13].bvh", "bvh_data/cmu_12_01_walk.bvh"),
    ),
    ("cadop/pyCGM", "1750a62ccda8c60171ebe3d45f929c96e00a8300", "SampleData/ROM/Sample_Static.c*"),
    (
        "pyomeca/pyomeca",
        "3594512b142e4fa029902cc0ea3e74e4f1ef783e",
        *("tests/data/markers.csv", "tests/data/markers.trc"),
    ),
    (
        "cmuphyscomp/hmv-s16",
        "7863c66ed645b463b72aef98a5c484a18cc9f396",
        "python/rhinoscripts/sample_optitrack_take.csv",
    ),
    (
        "BMClab/BMC",
        "2367332f9f8b45d1b71156af775d5b2c23263871",
        "data/opensim/*/ExpData/motion_capture_run.trc",
    ),
    ("BMClab/BMC", "ac243c393ac03033fa9a594965152fa46ce0297b", "data/walk.trc"),
)


def utd_video(folder: Path) -> None:
    """Five classes, five people, two takes. The source is a mirror image; its rate is estimated."""
    source = "schnrj/human-action-recognition", "7a8275afd441a418e7ed56749a842dd8842a3a59"
    pattern = "dataset/RGB-part1/a[1-5]_s[1-5]_t[12]_color.avi"
    with checkout(*source, pattern) as root:
        for file in root.glob(pattern):
            action, person, take = re.findall(r"\d", file.stem)
            video = folder / class_name(UTD_MHAD, action) / f"s0{person}_t{take}.mp4"
            video.parent.mkdir(exist_ok=True)
            command = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-r", "25", "-i", file]
            subprocess.run([*command, "-vf", "hflip", "-pix_fmt", "yuv420p", video], check=True)


def cmu(folder: Path) -> None:
    for name in _CMU.split():
        (folder / name).write_bytes(download(f"http://mocap.cs.cmu.edu/subjects/{name[:2]}/{name}"))


def formats(folder: Path) -> None:
    for source in _FORMATS:
        _copy(folder, *source)
    for file in folder.glob("markers.*"):  # the subject's name is taken out
        text = file.read_bytes()
        if subject := re.search(rb"(\w+):ACRO_tip", text):
            file.write_bytes(text.replace(subject[1] + b":", b"Subject:"))


def robots(folder: Path) -> None:
    source = "Gepetto/example-robot-data", "371af2cb6c531f86dc5aabf7e2f29fcba1d56b54"
    _copy(folder, *source, "robots/g1_description/urdf/g1_29dof_rev_1_0.urdf")


def _copy(folder: Path, repository: str, commit: str, *patterns: str) -> None:
    with checkout(repository, commit, *patterns) as root:
        for pattern in patterns:
            for file in root.glob(pattern):
                shutil.copyfile(file, folder / file.name)
