"""The bench lesson's exercises."""

import math
import re

import pandas as pd
import pytest

import dripkit
from dripkit.workbook import bundled

STUDY = bundled.study("bench")


@pytest.mark.parametrize("kind", ["emitter", "friction", "local-loss", "uniformity"])
def test_every_kind_has_every_exercise(kind):
    for pose in STUDY.exercises.values():
        exercise = pose(STUDY.solve({"kind": kind}))
        assert exercise.check(exercise.answer)[0]
        assert not exercise.check("falls" if exercise.options else 1.1 * exercise.answer)[0]


def test_the_exercises_take_their_numbers_from_the_readers_own_table():
    table = pd.DataFrame({"Q (L/h)": [100, 200, 400], "J": [0.001, 0.004, 0.016]})
    case = STUDY.solve({"file": table})
    assert STUDY.exercises["exponent"](case).answer == pytest.approx(2)
    assert STUDY.exercises["predict"](case).answer == "falls"


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_an_exercise_can_be_solved_from_its_question(seed):
    def posed(name):
        exercise = STUDY.exercises[name](STUDY.solve({"seed": seed}))
        return exercise, [float(n) for n in re.findall(r"\d+\.?\d*", exercise.question)]

    exercise, (j1, q1, j2, q2) = posed("exponent")
    assert exercise.check(math.log(j2 / j1, q2 / q1))[0]
    exercise, (bore, flow, loss) = posed("coefficient")
    k = loss * 19.62 / (flow / 3.6e6 / (math.pi * bore**2 / 4e6)) ** 2
    assert exercise.check(k)[0]
    assert "L/h" in exercise.check(k / 3.6e6**2)[1]
    exercise, readings = posed("low_quarter")
    ratio = 4 * sum(sorted(readings)[:2]) / sum(readings)
    assert exercise.check(100 * ratio)[0]
    assert "fraction" in exercise.check(ratio)[1]


def test_the_prediction_and_the_design_exercise():
    answers = {name: pose(STUDY.solve({})) for name, pose in STUDY.exercises.items()}
    assert answers["predict"].check("rises")[0]
    # The design's own check: march the lateral that the exercise arrives at.
    spacing = float(answers["design"].question.split("stand ")[1].split()[0])
    laws = STUDY.solve({"kind": "emitter"}).design() | STUDY.solve({}).design()
    count = round(answers["design"].answer / spacing)
    lateral = dripkit.compute(
        "design", laterals=1, emitters_per_lateral=count, spacing_m=spacing, **laws
    )
    assert lateral.values["flow_variation"] == pytest.approx(0.10, abs=0.005)
