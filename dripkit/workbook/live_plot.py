"""A Plotly figure that redraws in place.

Plotly's FigureWidget sends 5 MB of JavaScript with each figure. This one uses the copy that
JupyterLab has already loaded, and asks the kernel for one only where there is none.
"""

from pathlib import Path
from typing import Any

import anywidget
import traitlets

_ASSETS = Path(__file__).parent / "assets"


class LivePlot(anywidget.AnyWidget):
    _esm = (_ASSETS / "live_plot.js").read_text(encoding="utf-8")
    _css = (_ASSETS / "panel.css").read_text(encoding="utf-8")
    figure = traitlets.Unicode("{}").tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self.on_msg(self._send_library)

    def _send_library(self, *_: Any) -> None:
        from plotly.offline import get_plotlyjs

        self.send("plotly", buffers=[get_plotlyjs().encode("utf-8")])
