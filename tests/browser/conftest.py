import os

import pytest

from tools import browser as driver


@pytest.fixture(scope="session")
def browser():
    if not driver.find_chromium():
        reason = "Chromium is not installed: put it on the PATH, or name it in CHROMIUM"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    with driver.chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def lab(browser, tmp_path_factory, hostile_kernels):
    with driver.jupyterlab(tmp_path_factory.mktemp("lab"), inherited=hostile_kernels) as running:
        yield running
