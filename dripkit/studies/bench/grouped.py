"""Whether groups of rows are separate tests, which must not be fitted as one."""

import re

import numpy as np
from numpy.typing import NDArray

from dripkit.files.questions import Question
from dripkit.files.stage2_cells.numbers import read_cell
from dripkit.files.stage2_cells.sheets import some
from dripkit.files.stage3_table.vocabulary import EMITTER, is_label
from dripkit.files.stage4_meaning.groups import ALL, MOST_GROUPS, Grouping
from dripkit.hydraulics.units import Array
from dripkit.studies.bench.sample import Sample

_KIND = (
    "models?|modelos?|type|tipo|brand|marca|maker|manufacturer|fabricante|produ(ct|to|cto)"
    "|treatment|tratam(i?)ento|material"
)
_PIPE = "pipe|tube|hose|tape|tubo|tubulacao|tuberia|mangueira|manguera|fita|cinta|dn"
_ONE_BORE = 1.02
# How far apart the laws of two groups may lie, and still be of one test.
_GAP, _GAP_BETWEEN_EMITTERS, _GAP_BETWEEN_RUNS = 1.1, 1.4, 1.5


def refuse_two_tests(
    groups: Grouping, sample: Sample, x: Array, y: Array, *, of_pipe: bool
) -> None:
    """Asks if the heading or the readings say so. `x` is constant in a uniformity test."""
    heading, codes = groups.heading, groups.codes[sample.rows]
    labels = [groups.labels[code] for code in np.unique(codes)]
    if len(labels) < 2:
        return
    name, is_length = (heading.name, heading.is_length) if heading else ("", False)
    numbers = np.array([read_cell(label)[0] for label in labels])
    are_few = len(labels) <= min(MOST_GROUPS, len(codes) / 2)
    kinds = f"{_KIND}|{_PIPE}" if of_pipe else _KIND
    others = rf"({EMITTER}|{_PIPE}|d[eoa]l?|of)"
    is_sure = are_few and bool(re.fullmatch(f"({others} )*({kinds})( {others})*", name))
    if of_pipe and heading and heading.meaning == "diameter":
        is_sure = bool(np.fmax.reduce(numbers) > _ONE_BORE * np.fmin.reduce(numbers))
    is_field = not np.ptp(x)
    if is_field and is_label(name) and not is_sure:
        return  # the parts of a field are what its test compares
    # Numbered emitters and runs differ too, so more is allowed them than groups with names.
    are_words = sum(not re.search(r"\d", label) for label in labels) >= len(labels) - (not heading)
    may_be_runs = is_label(name) or not heading
    are_named = (are_words and (len(labels) < 4 or not may_be_runs)) or (of_pipe and is_length)
    # A note beside one reading, or beside none, makes no group.
    is_whole = "-" not in labels and np.unique(codes, return_counts=True)[1].min() > 1
    kept, gap = y > 0, 1.0
    if len(labels) <= MOST_GROUPS:
        gap = _gap(
            codes[kept], x[kept], y[kept], is_length, are_named and bool(heading) and is_whole
        )

    told = (
        f"{heading or 'An empty row or a subtitle'} splits the readings into {len(labels)} groups"
    )
    told += f", which differ by {gap - 1:.0%}." if gap > _GAP else "."
    options = [f"--group {groups.key}={label}" for label in labels]
    told += f" To fit one, give {some(options).replace(', --', ' or --')}."
    assumed = {"group": f"{groups.key}={labels[0]}"}
    if heading and of_pipe and is_length and heading.units[0].name in ("m", "ft") and not is_sure:
        assumed = {"columns": f"length=@{heading.address}"}
        option = f"--column {assumed['columns']}"
        told = f"If {heading} is the length between the taps, give {option}. Otherwise {told}"
    if is_sure or (are_named and gap > _GAP) or (of_pipe and gap > _GAP_BETWEEN_RUNS):
        raise Question(f"{told} To fit them as one, give --group {groups.key}={ALL}.", **assumed)
    if gap > (_GAP if of_pipe else _GAP_BETWEEN_EMITTERS):
        sample.doubts.append(f"{told} They are fitted as one.")
    elif are_named and are_few:
        sample.notes.append(f"{told} They are fitted as one.")


def _gap(codes: NDArray[np.int64], x: Array, y: Array, likely: bool, named: bool) -> float:
    """The highest over the lowest of power laws, one to a group; 1 if one law will do for all.

    Less evidence is asked of groups that are `likely` to matter, and none of `named` ones.
    """
    members = np.equal.outer(codes, np.unique(codes)).astype(float)
    x, y, count = np.log(x), np.log(y), members.shape[1]

    def fitted(*terms: Array) -> tuple[Array, float]:
        design = np.column_stack(terms)
        factors = np.linalg.lstsq(design.T @ design, design.T @ y)[0].astype(float)
        return factors, float(np.sum((y - design @ factors) ** 2))

    # Groups that only follow x, such as a valve's settings, cannot be told from the law itself.
    spreads = np.array([x[member > 0].var() for member in members.T])
    spare, least_share = (2, 0.02) if likely else (3, 0.1)
    if len(x) < count + spare or spreads.mean() < least_share * x.var() - 1e-12:
        return 1
    own_slopes = len(x) >= 2 * count + spare and spreads.min() > least_share * x.var() + 1e-12
    x = x - x.mean()
    factors, left = fitted(members, members * x[:, None] if own_slopes else x)
    if not named and left >= fitted(np.ones_like(x), x)[1] / 5:
        return 1
    ends = np.quantile(x, [0.1, 0.9])
    return float(np.exp(max(np.ptp(factors[:count] + factors[count:] * end) for end in ends)))
