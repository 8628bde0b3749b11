"""A student fills in a homework page on a phone, offline, and the teacher marks its file."""

import pandas as pd


def test_a_page_keeps_its_answers_and_saves_them_for_marking(browser, cli, tmp_path):
    (tmp_path / "class.csv").write_text("label,flow_l_h\n</script>Zé,720\n", encoding="utf-8")
    out = tmp_path / "out"
    cli("run", "start", "--table", tmp_path / "class.csv", "--homework", "--out", out)
    phone = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
    with browser.new_page(offline=True, **phone) as page:
        page.goto((out / "script-Zé" / "homework.html").as_uri())
        page.get_by_label("less").tap()
        page.locator("[data-number='2'] input").fill("0,0002 m3/s")
        page.keyboard.press("Enter")
        page.reload()
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        with page.expect_download() as download:
            page.get_by_role("button", name="Save my answers").tap()
        download.value.save_as(tmp_path / "handed in")
        page.emulate_media(media="print")
        assert page.get_by_role("button").count() == 0
        assert page.locator("[data-number='2'] input").is_visible()
    cli("mark", out, tmp_path / "handed in", "--out", tmp_path / "marks.csv")
    assert pd.read_csv(tmp_path / "marks.csv").score.tolist() == [2]
