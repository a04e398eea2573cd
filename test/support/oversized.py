"""Small files that claim or unpack to more than the limits, and reading them under a cap."""

import io
import os
import subprocess
import sys
import zipfile

import numpy as np

from support.damage import MARKERS, SAMPLES
from support.synthetic import c3d, table

READ_UNDER_A_CAP = """
import resource, sys, time
from primitive_core.errors import InputError
from primitive_io.recording import read_recording
read_recording(sys.argv[1]).motion
held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + 2**30, held + 2**30))
for path in sys.argv[2:]:
    started = time.process_time()
    try:
        outcome = f"{len(read_recording(path).motion)} frames"
    except InputError as error:
        outcome = str(error).splitlines()[0]
    print(time.process_time() - started, outcome)
"""


SHEET = "xl/worksheets/sheet1.xml"
FAR_CELL = '<row><c r="XFD1"><v>1</v></c></row>'


def claiming(shape):
    """An .npy file with a header and no data."""
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(file := io.BytesIO(), header)
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook_with(member, content):
    with zipfile.ZipFile(io.BytesIO(SAMPLES["take.xlsx"])) as book:
        return zipped({name: book.read(name) for name in book.namelist()} | {member: content})


def sheet_of(rows):
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    return f'<worksheet xmlns="{namespace}"><sheetData>{rows}</sheetData></worksheet>'


def past_the_limits():
    """By the name of a file: its contents, and words that its refusal must hold."""
    joint = "JOINT j\n{\nOFFSET 0 1 0\n"
    root = "HIERARCHY\nROOT r\n{\nOFFSET 0 0 0\nCHANNELS 1 Xrotation\n"
    motion = "}\nMOTION\nFrames: 1\nFrame Time: 0.01\n"
    lying = bytearray(c3d(MARKERS))
    lying[2:10] = b"\xff\xff\xff\xff\1\0\xfe\xff"
    wide = "time," + ",".join(f"p{n}_{axis}" for n in range(1500) for axis in "xyz")
    return {
        "deep.bvh": (root + joint * 500 + "}\n" * 500 + motion + "0\n", "nested over 100"),
        "broad.bvh": (root + (joint + "}\n") * 50_000 + motion + "0\n", "over 2,000 points"),
        "long.bvh": (root + (joint + "}\n") * 1900 + motion + "0\n" * 10**6, "over 50,000,000"),
        "endless.bvh": (root + motion + "0\n" * 3 * 10**6, "over 2,000,000 frames"),
        "lying.c3d": (bytes(lying), "disagree"),
        "line.csv": ("time," * 10**6, "over the limit of 1 MiB"),
        "columns.csv": ("1," * 20_000, "the limit is 10000"),
        "sparse.csv": (wide + "\n1" * 10**6, "over the limit"),
        "hollow.csv": (wide + "\n1" * 30_000, "far shorter"),
        "fast.csv": (table(MARKERS, np.arange(60) * 1e-5), "outside the limits"),
        "claim.npy": (claiming((10**9, 25, 3)), "over 2,000,000 frames"),
        "broad.npy": (claiming((10**6, 200, 3)), "over 50,000,000"),
        "hollow.npy": (claiming((10**6, 40, 3)), "cut short"),
        "bomb.npz": (zipped({"poses.npy": claiming((10**8, 156))}), "over 2,000,000 frames"),
        "parts.npz": (zipped({f"{n}.npy": b"" for n in range(5000)}), "over 1,000 parts"),
        "deep.mvnx": ("<mvnx>" + "<a>" * 10**6, "nested over 32"),
        "tag.mvnx": ("<mvnx><a " + "b" * 2**23, "over the limit of 1 MiB"),
        "text.mvnx": ("<mvnx><position>" + "0 " * 2**21, "over the limit of 1 MiB"),
        "broad.mvnx": ("<mvnx><segments>" + "<segment/>" * 10**5, "over 2,000 points"),
        "crowd.skeleton": ("1\n1000000\n", "from 0 to 6"),
        "long.skeleton": ("3000000\n" + "0\n" * 3 * 10**6, "over 2,000,000 frames"),
        "long.mot": ("endheader\ntime\tarm_flex_r\n" + "0\t1\n" * 3 * 10**6, "over 2,000,000"),
        "texts.xlsx": (workbook_with("xl/sharedStrings.xml", " " * 2**25), "styles and texts"),
        "tall.xlsx": (workbook_with(SHEET, sheet_of('<row r="999999999"/>')), "1,048,576 rows"),
        "full.xlsx": (workbook_with(SHEET, sheet_of("<c/>" * 5_100_000)), "5,000,000 cells"),
        "wide.xlsx": (workbook_with(SHEET, sheet_of(FAR_CELL * 10**4)), "10,000 columns"),
        "huge.trc": ("x", "over the limit of 1024 MiB"),
    }


def read_under_a_cap(folder, cases):
    """For each case, the CPU seconds and the message, with 1 GiB of memory to spare."""
    files = {"a.bvh": SAMPLES["take.bvh"]} | {name: content for name, (content, _) in cases.items()}
    for name, content in files.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    os.truncate(folder / "huge.trc", 2**31)
    command = [sys.executable, "-c", READ_UNDER_A_CAP, *(folder / name for name in files)]
    lines = subprocess.check_output(command, text=True).splitlines()
    return [(float(line.split()[0]), line) for line in lines]
