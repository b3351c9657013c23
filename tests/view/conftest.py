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
def faults():
    """What pages did wrong. It must be empty when the test ends."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def visit(browser, faults):
    """Opens an address. The page may log no error, and ask for nothing outside that address."""
    context = browser.new_context()
    context.set_default_timeout(20_000)

    def opened(address):
        page = context.new_page()
        page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append("a dialog"), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith(("data:", address)) or faults.append(request.url))
        page.goto(address)
        return page

    yield opened
    context.close()


@pytest.fixture
def open_page(visit, tmp_path):
    """Opens HTML from a file."""
    path = tmp_path / "score.html"

    def opened(html):
        path.write_text(html, encoding="utf-8")
        return visit(path.as_uri())

    return opened
