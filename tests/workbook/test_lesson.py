"""What a teacher calls in a notebook: `lesson.view`, `exercise`, `lesson.question` and `record`."""

import numpy as np
import pytest

from dripkit import InputError, compute
from dripkit.workbook import Lesson, exercise, exercises, plot, record, showing


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    for module in (showing, exercises):
        monkeypatch.setattr(module, "display", lambda bundle, **_: bundles.append(bundle))
    monkeypatch.setattr(exercises, "_numbers", exercises._Numbers())
    return bundles


def verdict(shown, posed, *answer):
    shown.clear()
    posed.check(*answer)
    return "".join(bundle["text/html"] for bundle in shown)


def heights(shown):
    return [b[showing.PLOTLY]["data"][0]["y"][0] for b in shown if showing.PLOTLY in b]


def test_a_chart_takes_the_parameters_that_it_names(shown):
    lesson = Lesson("katif", {"flow_m3_h": 0.5})

    @lesson.view("Mine")
    def mine(flow_m3_h, result, scale=2, **others):
        assert others["temperature_c"] == 20
        return plot("", "x", "y").points([1], [scale * flow_m3_h * result.values["k"]])

    lesson.chart("mine")
    lesson.chart("mine", flow_m3_h=1)
    lesson.panel()
    half, one = (2 * q * compute("katif", flow_m3_h=q).values["k"] for q in (0.5, 1))
    assert heights(shown) == pytest.approx([half, one, half], rel=1e-5)


def test_a_chart_with_an_argument_that_is_no_parameter_is_refused():
    with pytest.raises(InputError, match=r"Did you mean 'flow_m3_h'\? .* use explore"):
        Lesson("katif", {}).view("Mine")(lambda flow: None)


def test_making_the_lesson_again_keeps_an_edited_chart_and_reads_units(shown):
    notebook = {"__name__": "__main__", "flow_m3_h": "500 L/h"}
    notebook["lesson"] = Lesson("katif", notebook)
    assert notebook["flow_m3_h"] == 0.5
    notebook["lesson"].view("Edited", name="units")(lambda: plot("", "x", "y").points([1], [7]))
    Lesson("katif", notebook).chart("units")
    assert heights(shown) == [7]


def test_a_parameter_that_has_changed_since_the_lesson_was_made_is_warned_of(shown):
    lesson = Lesson("katif", notebook := {"flow_m3_h": 0.5})
    notebook["flow_m3_h"] = 0.8
    lesson.chart("units")
    assert "has changed to 0.8, but this still uses 0.5" in shown[0]["text/html"]


def test_a_number_is_checked_and_its_slips_are_named(shown):
    posed = exercise("How fast?", np.float64(0.83), unit="m/s", slips={"you used the radius": 3.32})
    assert "**Exercise 1.** How fast? Answer in m/s." in shown[0]["text/markdown"]
    assert "Hint" not in shown[0]["text/markdown"]
    assert verdict(shown, posed, None) == ""
    for answer, words in [
        ((0.84,), "Right."),
        (("0,83 M/S",), "Right."),
        ((3.3,), "you used the radius."),
        ((0, 83), "Write decimals with a point"),
        ((1,), "too high"),
        (("83 cm/s",), "single number"),
    ]:
        assert words in verdict(shown, posed, *answer)


def test_a_function_is_tried_on_every_input(shown):
    inputs, slips = [(2.0, 2.0), (1.0, 3.0)], {"you added them": lambda a, b: a + b}
    posed = exercise("Write it.", lambda a, b: a * b, inputs=inputs, slips=slips)

    def mine(a, b):
        return a + b

    assert "mine(1, 3) gives 4, and should give 3. It looks as if you added" in verdict(
        shown, posed, mine
    )
    for answer, words in [
        (lambda a, b: b * a, "Right."),
        (lambda a: a, "stops with TypeError"),
        (lambda a, b: "4", "should give 4"),
        (lambda a, b: [a * b] * 2, "should give 4"),
        (lambda a, b: a ^ b, "a power is written"),
        (lambda a, b: print(a * b), "not with print"),
        (4.0, "Give the function itself"),
    ]:
        assert words in verdict(shown, posed, answer)
    assert verdict(shown, posed, lambda a, b: None) == ""


@pytest.mark.parametrize(
    ("expected", "given", "words"),
    [
        ([1, 2], {}, "one number"),
        (float("nan"), {}, "nobody can give"),
        (1, {"slips": {2: "you doubled it"}}, "slips are written as"),
        (1, {"tolerance": 2}, "2 % is 0.02"),
        ("up", {"options": ["rises", "falls"]}, "not among the options"),
        ("0,85", {"unit": "m"}, "one number"),
        (abs, {}, "inputs="),
    ],
)
def test_a_teachers_mistake_is_named(expected, given, words):
    with pytest.raises(InputError, match=words):
        exercise("?", expected, **given)


def test_an_exercise_that_cannot_be_posed_keeps_its_number(shown):
    @Lesson("katif", {}).question
    def impossible(flow_m3_h):
        raise InputError("No flow.")

    assert "Exercise 1. These parameters leave no such exercise. No flow." in shown[0]["text/html"]
    assert verdict(shown, impossible, 3) == ""
    exercise("Next?", 1)
    assert "**Exercise 2.**" in shown[0]["text/markdown"]


def test_in_jupyterlab_a_cell_that_is_run_again_keeps_its_number(shown, monkeypatch):
    for count, cell in enumerate("abbacb"):  # c is put in between the other two
        request = {"metadata": {"cellId": cell}, "header": {"msg_id": count}}
        monkeypatch.setattr(showing, "request", request.copy)
        exercise(f"Version {count}?", count + 1)
    assert "".join(bundle["text/markdown"][11] for bundle in shown) == "122123"


def test_only_numbers_and_text_are_recorded():
    with pytest.raises(InputError, match="flows is of the type ndarray"):
        record(flows=np.ones(3))
