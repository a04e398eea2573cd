"""Excel workbooks, of recordings and of labels."""

import datetime

import numpy as np
import pytest

from primitive_io.labels import read_labels
from primitive_perception.tracking.tracker import Tracker
from support.synthetic import assert_same_limbs, person, plain, table, transformed
from support.vendors import xlsx

CLEAN = table(plain())


def test_the_sheet_with_the_person_is_found(read):
    recording = read(xlsx(Notes="subject,age\nA,31", Take="Trial 1\n\n" + CLEAN), "take.xlsx")
    assert_same_limbs(recording.motion)
    assert recording.inferred["sheet"] == "'Take'" and recording.warnings == ()


def test_a_second_take_is_not_passed_over_in_silence(read):
    assert "only 'One' is read" in read(xlsx(One=CLEAN, Two=CLEAN), "take.xlsx").warnings[0]


def test_mvns_export_has_its_rate_and_other_quantities_on_other_sheets(read):
    def sheet(scale):
        return table(transformed(plain(), np.diag(scale)), np.arange(60), "{name} {axis}", "Frame")

    book = xlsx(
        General_Information="MVN version,2021\nFrame Rate,30",
        Segment_Orientation_Euler=sheet([9, 1, 1]),
        Segment_Position=sheet([1, 1, 1]),
        Segment_Velocity=sheet([1, 9, 1]),
    )
    recording = read(book, "take.xlsx")
    assert_same_limbs(recording.motion)
    assert recording.warnings == ()


@pytest.mark.parametrize("start", [datetime.datetime(2024, 2, 29, 10), datetime.timedelta(hours=1)])
def test_cells_that_excel_holds_as_times(read, start):
    header, *rows = (line.split(",") for line in CLEAN.splitlines())
    rows = [[start + datetime.timedelta(seconds=float(row[0])), *row[1:]] for row in rows]
    assert_same_limbs(read(xlsx(Take=[header, *rows]), "take.xlsx").motion, degrees=0.1)


def test_a_bad_cell_is_named_with_its_sheet_and_row(refusal):
    rows = [line.split(",") for line in CLEAN.splitlines()]
    rows[3][5] = "#DIV/0!"
    assert "sheet 'Take': line 4, column 6" in refusal(xlsx(Notes="a,b", Take=rows), "take.xlsx")


def test_labels_in_a_workbook(tmp_path):
    (tmp_path / "a.labels.xlsx").write_bytes(xlsx(Labels='start,end,label\n0.2,1,"удар, левый"'))
    assert read_labels(tmp_path / "a.csv", Tracker().track(person())) == [(0.2, 1, "удар, левый")]
