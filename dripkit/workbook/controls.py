"""The widget that a declared parameter gets."""

from typing import Any

import ipywidgets as widgets
import traitlets

from dripkit.studies.inputs import Parameter


class OptionalSlider(widgets.HBox):  # type: ignore[misc]
    """A slider whose value is None while "auto" is ticked. Moving it takes the tick away."""

    value: Any = traitlets.Any()

    def __init__(self, slider: Any, value: float | None) -> None:
        self.slider = slider
        self.auto = widgets.Checkbox(value is None, description="auto", indent=False)
        super().__init__([slider, self.auto], value=value)
        slider.observe(lambda change: setattr(self, "value", change.new), "value")
        self.auto.observe(self._ticked, "value")

    def _ticked(self, change: Any) -> None:
        self.value = None if change.new else self.slider.value

    @traitlets.observe("value")
    def _follow(self, change: Any) -> None:
        if change.new is not None:
            self.slider.value = change.new
        self.auto.value = change.new is None


def control(name: str, parameter: Parameter, value: Any) -> Any:
    """Every control has a `value`, which starts as given."""
    label = f"{parameter.label} ({parameter.unit})" if parameter.unit else parameter.label
    common = {"description": label, "tooltip": f"{name}: {parameter.allowed}"}
    if parameter.slider:
        widget = _slider(parameter, value, common)
        if parameter.default is None:
            widget = OptionalSlider(widget, value)
    elif parameter.choices:
        options = [(text, option) for option, text in parameter.choices.items()]
        widget = widgets.Dropdown(options=options, value=value, **common)
    elif parameter.kind == "flag":
        widget = widgets.Checkbox(value, indent=False, **common)
    else:
        placeholder = f"e.g. {parameter.example}" if parameter.example else ""
        widget = widgets.Text(value, placeholder=placeholder, continuous_update=False, **common)
    widget.add_class(f"dripkit-{name}")
    return widget


def _slider(parameter: Parameter, value: float | None, common: dict[str, str]) -> Any:
    assert parameter.slider
    low, high, step = parameter.slider
    start = low + step * ((high - low) // (2 * step)) if value is None else value
    # A slider would clip a parameter beyond its usual ends, so the ends give way.
    ends = {"min": min(low, start), "max": max(high, start), "step": step}
    if parameter.kind == "integer":
        return widgets.IntSlider(int(start), **ends, **common)
    decimals = max(len(f"{x:.6f}".rstrip("0").partition(".")[2]) for x in (start, step))
    return widgets.FloatSlider(start, readout_format=f".{decimals}f", **ends, **common)
