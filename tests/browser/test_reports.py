import pytest

from dripkit import studies

PRINTED_WIDTH_PX = 688  # A4 less the margins
OVERFLOWING = """[...document.querySelectorAll('body, table, math[display=block], pre, .main-svg')]
    .filter(e => e.checkVisibility() && (e.getBoundingClientRect().right > innerWidth + 1
        || e.tagName == 'math' && e.scrollWidth > e.clientWidth + 1))
    .map(e => e.textContent.slice(0, 60))"""


@pytest.mark.parametrize("name", [name for name in studies.notebooks() if name != "start"])
def test_a_report_works_offline_and_prints(browser, all_runs, name):
    page = browser.new_page(offline=True, viewport={"width": PRINTED_WIDTH_PX, "height": 900})
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.goto((all_runs / name / "report.html").as_uri())
    page.wait_for_function("[...document.querySelectorAll('.chart')].every(c => c.data?.length)")

    assert page.locator(".chart").count() >= len(studies.load(name).views)
    assert page.locator("math[display=block]").count() >= 2
    assert page.locator("img").first.evaluate("img => img.naturalWidth") > 0
    assert page.locator("input, select, .widget-slider").count() == 0
    text = page.inner_text("body")
    assert not [dead for dead in ("$", "\\frac", "Run All", "Back to the sliders") if dead in text]
    assert all(
        word in text for word in ("Versions", "numpy", *studies.load(name).inputs.parameters())
    )

    legend = page.locator(".legendtoggle").first
    legend.click()
    page.wait_for_selector(".legend .traces[style*='opacity: 0.5']")

    page.emulate_media(media="print")
    assert page.evaluate(OVERFLOWING) == []
    assert page.pdf(format="A4").startswith(b"%PDF")
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert errors == []
    page.close()
