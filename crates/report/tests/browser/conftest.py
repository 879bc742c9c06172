"""Opens reports in headless Chromium, or Firefox.

PMUPLACE names the program. CHROMIUM and FIREFOX name the browsers, if they are not on the path.
"""

import json
import os
import shutil
import subprocess

import pytest
from playwright.sync_api import sync_playwright

NAMES = {"chromium": ["chromium", "google-chrome", "chromium-browser"], "firefox": ["firefox-esr", "firefox"]}


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(request, playwright):
    kind = getattr(request, "param", "chromium")
    path = next(filter(None, map(shutil.which, [os.environ.get(kind.upper(), kind), *NAMES[kind]])), None)
    if kind == "chromium":
        return playwright.chromium.launch(executable_path=path)
    if path is None:
        pytest.skip("Firefox is not installed")
    # This channel drives an ordinary Firefox, in place of Playwright's own build.
    return playwright.firefox.launch(channel="moz-firefox", executable_path=path)


@pytest.fixture
def report(browser, tmp_path):
    """Opens the report of a command, with its JSON as `result`. No page may raise an error or load anything."""
    problems, pages = [], []

    def open_report(line, width=1300, height=1600, **options):
        file = tmp_path / "report.html"
        command = [
            os.path.abspath(os.environ["PMUPLACE"]),
            *line.split(),
            "--report",
            file,
            "--format",
            "json",
        ]
        ran = subprocess.run(command, cwd=tmp_path, capture_output=True)
        assert ran.returncode in (0, 1), ran.stderr
        page = browser.new_page(viewport={"width": width, "height": height}, **options)
        pages.append(page)
        page.on("pageerror", lambda error: problems.append(error))
        page.on("dialog", lambda dialog: problems.append(dialog))
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("request", lambda request: request.url == file.as_uri() or problems.append(request.url))
        page.goto(file.as_uri())
        page.result = json.loads(ran.stdout)
        return page

    yield open_report
    for page in pages:
        page.close()
    assert not problems
