"""`python -m benchmarks.data [SET]...`: fetch the sets that are lacking, and print their terms."""

import os
import sys
import tempfile
from pathlib import Path

from benchmarks.data import kinect, others

_EVALUATION = "No terms were found; use it for evaluation only."
_TERMS = {
    kinect.precog: "PRECOG, by David Jardim (2016). MIT licence.",
    kinect.utd_mhad: f"UTD-MHAD, by the University of Texas at Dallas. {_EVALUATION}",
    others.utd_video: f"UTD-MHAD's videos, by the University of Texas at Dallas. {_EVALUATION}",
    kinect.msrc12: "MSRC-12, by Fothergill, Mentis, Kohli and Nowozin (CHI 2012). "
    "For non-commercial research only.",
    kinect.kard: f"KARD, by Gaglio, Lo Re and Morana (2015). {_EVALUATION}",
    kinect.cad60: f"CAD-60, by Sung, Ponce, Selman and Saxena, Cornell. {_EVALUATION}",
    others.cmu: "The CMU Graphics Lab's database, mocap.cs.cmu.edu, made with NSF grant "
    "EIA-0196217. Free to use, but not to resell.",
    others.formats: "Test files of 20tab/bvh-python, VictorS-67/pybvh, cadop/pyCGM, "
    "pyomeca/pyomeca, cmuphyscomp/hmv-s16 and BMClab/BMC (CC BY 4.0), under each one's licence.",
    others.robots: "The Unitree G1's URDF, from example-robot-data. BSD-3 licence.",
}


def main() -> int:
    sets = {fetch.__name__: fetch for fetch in _TERMS}
    chosen = sys.argv[1:] or list(sets)
    if not set(chosen) <= set(sets):
        sys.exit(f"usage: python -m benchmarks.data [{' | '.join(sets)}]...")
    root = Path(os.environ.get("PRIMITIVES_DATA") or Path(__file__).resolve().parents[2] / "data")
    root.mkdir(parents=True, exist_ok=True)
    failed = False
    for name in chosen:
        print(f"{root / name}: {_TERMS[sets[name]]}", flush=True)
        if (root / name).exists():
            continue
        with tempfile.TemporaryDirectory(dir=root, prefix=".") as scratch:
            partial = Path(scratch, name)
            partial.mkdir()
            try:
                sets[name](partial)
                partial.rename(root / name)
            except OSError as error:
                print(f"error: {name} was not fetched: {error}", file=sys.stderr)
                failed = True
    return int(failed)


sys.exit(main())
