"""The part of the report that repeats Fod's experiment: its tables, and the words around them."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from primitive_core.motion import Motion
from primitive_learning.discovery.codebook import angular_error
from primitive_learning.discovery.study import LEAST_STROKES, Study
from primitive_learning.report import charts

_SQUARE_DEGREES = np.degrees(1) ** 2


def experiment(studies: Mapping[str, Study], stretches: Sequence[Motion]) -> str:
    """The section on Fod's experiment, as HTML.

    Args:
        studies: By the name of their segmentation method. The last is drawn in detail.
        stretches: The filtered motions that they studied.
    """
    if not studies:
        return (
            f'<h2>Eigenmovements</h2><p class="note">These need at least {LEAST_STROKES} strokes '
            "of one limb. Add longer recordings to see them.</p>"
        )
    name, study = list(studies.items())[-1]
    busiest = max(range(len(stretches)), key=lambda number: len(study.spans[number]))
    return f"""
<h2>Eigenmovements</h2>
<p>The experiment of Fod, Matarić and Jenkins (2002), on the limb that moves the most here:
{", ".join(study.joints)}. Each stroke is resampled to 100 points an angle. Three quarters of the
strokes, drawn at random, give the eigenmovements and the clusters; the rest test them.</p>
{_overview(studies)}
<h3>Spectrum <small>Fig. 6</small></h3>{charts.spectrum(studies)}
<h3>The first eigenmovements of {name}, at one standard deviation <small>Fig. 7</small></h3>
{charts.eigenmovements(study)}
<h2>Reconstruction</h2>
<h3>The test stroke with the median error <small>Fig. 8</small></h3>{charts.one_segment(study)}
<h3>Strokes in sequence, at their true timing <small>Fig. 9</small></h3>
{charts.whole_recording(study, stretches[busiest], study.spans[busiest])}
<h2>Errors</h2>
<p>Mean squared errors of a training stroke, in deg², summed over its samples. θ is the RMS error of
one sample. The total is the sum of the errors of projection and of clustering.</p>
<div class="tables">{_tables(studies)}</div>
<h3>Error of each stroke, replaced by its cluster <small>Fig. 11</small></h3>
{charts.error_histograms(studies)}"""


def _overview(studies: Mapping[str, Study]) -> str:
    def row(name: str, study: Study) -> list[str]:
        errors = study.codebook.errors(study.test)
        projection, total = (
            np.degrees(np.median(angular_error(each, study.basis)))
            for each in (errors.projection, errors.total)
        )
        counts = sum(map(len, study.spans)), len(study.codebook.basis), len(study.codebook.centres)
        covered = f"{study.time_covered:.0%}", f"{study.path_covered:.0%}"
        return [name, *map(str, counts), *covered, f"{projection:.2f}°", f"{total:.1f}°"]

    header = ["", "Strokes", "Components", "Clusters", "Time covered", "Movement covered"]
    header += ["Median test error, projection", "With clusters"]
    return _table(header, [row(*named) for named in studies.items()])


def _tables(studies: Mapping[str, Study]) -> str:
    projection, clustering, total = {}, {}, {}
    for name, study in studies.items():
        rows = study.cluster_table()
        projection[name] = {n: _squared(value) for n, value in study.projection_table().items()}
        clustering[name] = {n: _squared(row.clustering) for n, row in rows.items()}
        total[name] = {n: _squared(row.total) for n, row in rows.items()}
        total[f"{name} θ"] = {
            n: f"{np.degrees(angular_error(row.total, study.basis)):.1f}°"
            for n, row in rows.items()
        }
    return (
        _by_count("Projection <small>Table 1</small>", "Components", projection)
        + _by_count("Clustering <small>Table 2</small>", "Clusters", clustering)
        + _by_count("Total <small>Table 3</small>", "Clusters", total)
    )


def _squared(error: float) -> str:
    value = _SQUARE_DEGREES * error
    return f"{value:,.0f}" if value >= 100 else f"{value:.2f}"


def _by_count(title: str, counted: str, columns: Mapping[str, Mapping[int, str]]) -> str:
    counts = sorted({count for column in columns.values() for count in column})
    rows = [[str(n), *(column.get(n, "") for column in columns.values())] for n in counts]
    return f"<div><h3>{title}</h3>{_table([counted, *columns], rows)}</div>"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head = "".join(f"<th>{cell}</th>" for cell in header)
    body = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f'<div class="scrolls"><table><tr>{head}</tr>{body}</table></div>'
