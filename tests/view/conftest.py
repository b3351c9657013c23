import pytest


@pytest.fixture(scope="package")
def browser():
    pytest.importorskip("verovio", reason="needs the extra `view`")
    pytest.importorskip("playwright", reason="needs playwright")
    from benchmarks.browser import CHROMIUM, chromium

    if not CHROMIUM:
        pytest.skip("needs chromium on the PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture
def open_page(browser, tmp_path):
    """Opens HTML from a file. Afterwards the page must have logged no error and asked for nothing else."""
    context = browser.new_context()
    path = tmp_path / "score.html"
    faults = []

    def opened(html):
        path.write_text(html, encoding="utf-8")
        page = context.new_page()
        page.on(
            "console", lambda message: faults.append(message.text) if message.type in ("error", "warning") else None
        )
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append("a dialog"), dialog.dismiss()))
        page.on(
            "request", lambda request: request.url.startswith(("data:", path.as_uri())) or faults.append(request.url)
        )
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert faults == []
