import os

import pytest

from tools import browser as driver


@pytest.fixture(scope="package")
def browser():
    if not driver.find_chromium():
        reason = "Chromium is not installed: put it on the PATH, or name it in CHROMIUM"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with driver.chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def lab(browser, tmp_path_factory, hostile_kernels):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", hostile_kernels["JUPYTER_PATH"])
        with driver.jupyterlab(tmp_path_factory.mktemp("lab")) as running:
            yield running
