"""Label files as people and spreadsheets write them."""

import numpy as np
import pytest

from primitive_core.errors import InputError
from primitive_core.motion import Label, Motion
from primitive_io.labels import read_labels

CLEAN = "start,end,label\n1.2,2.5,right punch\n4,5.5,côté\n"
EXPECTED = [Label(1.2, 2.5, "right punch"), Label(4, 5.5, "côté")]


@pytest.fixture
def labels(tmp_path):
    def labels(content, start=0.0):
        data = content.encode() if isinstance(content, str) else content
        (tmp_path / "a.b.labels.csv").write_bytes(data)
        return read_labels(
            tmp_path / "a.b.bvh", Motion(start + np.arange(300) / 30, (), np.empty((300, 0)))
        )

    return labels


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r"),
        CLEAN.replace(",", " ,  ").replace("\n", ",,\n\n,,,\n"),
        CLEAN.replace("ô", "o\u0302").replace("t p", "t\xa0 p"),
        "Session 4, second take\n\n" + CLEAN + "# 6,7,not this one\n",
        'Label,Remark,END,Start\ncôté,"so, so",5.5,4\n"right punch",,2.5,1.2',
        "start_ms,end_ms,label\n1200,2500,right punch\n4000,5500,côté",
        "start,end,label\n1200,2500,right punch\n4000,5500,côté",
        "Start frame,End frame,Action\n36,75,right punch\n120,165,côté",
        "start,end,label\n36,75,right punch\n120,165,côté",
        "onset,duration,name\n0:01.2,1.3,right punch\n00:00:04,1.5,côté",
        "Begin Time - ss.msec,End Time - ss.msec,Tier\n1.2,2.5,right punch\n4,5.5,côté",
        "start (min:sec),end (min:sec),label\n0:01.2,0:02.5,right punch\n0:04,0:05.5,côté",
        "1.2\t2.5\tright punch\n4\t5.5\tcôté\n",
    ],
)
def test_each_form_gives_the_clean_labels(labels, content):
    found = labels(content)
    assert [label.name for label in found] == [label.name for label in EXPECTED]
    assert np.array([label[:2] for label in found]) == pytest.approx(
        np.array([label[:2] for label in EXPECTED])
    )


@pytest.mark.parametrize("name", ["удар", "パンチ", "لكمة", "a;b", "12", "#1", "👊 [b]"])
def test_any_text_is_a_label(labels, name):
    assert labels(f"start,end,label\n1,2,{name}\n") == [Label(1, 2, name)]


def test_spellings_that_differ_by_case_are_one_label(labels, caplog):
    found = labels("start,end,label\n1,2,Jab\n3,4,jab\n5,6,NONE")
    assert [label.name for label in found] == ["Jab", "Jab", "none"]
    assert "'jab' is read as 'Jab'" in caplog.text


def test_labels_of_a_recording_with_clock_times(labels):
    for text in ("1.5,2,jab", "1700000001.5,1700000002,jab", "45,60,jab"):
        assert labels("start,end,label\n" + text, 1.7e9)[0].start == pytest.approx(
            1.7e9 + 1.5, abs=1e-3
        )


def test_no_file_and_no_rows_differ(labels, tmp_path):
    assert labels("start,end,label\n") == []
    assert read_labels(tmp_path / "other.csv", None) is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("when,what\n1,jab", "expected the header"),
        ("start,end\n1,2", "'label'"),
        (CLEAN + "3,2,jab", "line 4: the end must come after the start"),
        (CLEAN + "soon,2,jab", "line 4: 'soon' is not a time"),
        (CLEAN + "#REF!,2,jab", "line 4: '#REF!' is not a time"),
        (CLEAN + "nan,2,jab", "line 4: 'nan' is not a time"),
        (CLEAN + "1,2,", "line 4: the label is blank"),
        (CLEAN + "1,5,2,5,jab", "line 4: it has more cells"),
        (CLEAN + "60,61,jab", "line 4: 60 to 61 lies outside the recording"),
        (CLEAN + "1,2,a\x1b[2Jb", "not text"),
        ("start_ms,end_s,label\n1,2,jab", "same unit"),
        (
            "start,end,label\n1,2,удар".encode("cp1251"),
            "line 2: the label is in an unknown code page",
        ),
        ("start,end,label\n1,2,パンチ".encode("cp932"), "CSV UTF-8"),
        ("start,end,label\n1,2,côté".encode("mac_roman"), "CSV UTF-8"),
    ],
)
def test_a_wrong_file_is_named_with_its_cause(labels, content, cause):
    with pytest.raises(InputError, match=r"a\.b\.labels\.csv") as error:
        labels(content)
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("units", "row"),
    [("s,s,", "1.2,2.5"), ("(ms),(ms),text", "1200,2500"), ("[frames],[frames],-", "36,75")],
)
def test_a_row_of_units_under_the_header(tmp_path, caplog, units, row):
    (tmp_path / "a.labels.csv").write_text(f"start,end,label\n{units}\n{row},jab\n")
    motion = Motion(np.arange(300) / 30, ["left_elbow"], np.zeros((300, 1)))
    [label] = read_labels(tmp_path / "a.csv", motion)
    assert label[:2] == pytest.approx((1.2, 2.5)) and not caplog.messages
