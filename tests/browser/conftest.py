"""A real browser against a live server. A console error or an uncaught exception fails the test."""

import os
import shutil
import threading
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.core import signals
from django.test import Client
from playwright.sync_api import expect, sync_playwright

from tests.installed import wait_until

WIDE = {"width": 1440, "height": 900}
NARROW = {"width": 390, "height": 844}
# Not chromium-headless-shell, which now and then stops drawing frames, so that a click waits for ever.
BROWSERS = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
]
PATIENCE_MS = 60_000


@pytest.fixture(scope="module")
def browser(django_db_setup):
    """Playwright keeps an event loop running in this thread, so it must not outlive the module."""
    # With none of the system's, Playwright uses its own.
    executable = next(filter(None, map(shutil.which, BROWSERS)), None)
    expect.set_options(timeout=PATIENCE_MS / 2)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        chromium = playwright.chromium.launch(executable_path=executable)
        yield chromium
        chromium.close()


@pytest.fixture
def console_errors():
    """A test that provokes an error checks it here and clears the list."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def finished_requests(transactional_db):
    """A request can outlive its window, and would write to the tables after they are emptied."""
    serving = set()

    def begin(**details):
        serving.add(threading.current_thread())

    def end(**details):
        serving.discard(threading.current_thread())

    def is_idle():
        return not any(thread.is_alive() for thread in serving - {threading.current_thread()})

    signals.request_started.connect(begin)
    signals.request_finished.connect(end)
    yield
    wait_until(is_idle, "the server ends its requests")
    signals.request_started.disconnect(begin)
    signals.request_finished.disconnect(end)


@pytest.fixture
def visit(browser, live_server, transactional_db, finished_requests, console_errors):
    """`visit(user, path)` opens a window of that user's own; `None` is a stranger."""
    contexts = []

    def note(message):
        if message.type == "error":
            console_errors.append(f"{message.text} ({message.location['url']})")

    def open_window(user, path="/", *, language="es", phone=False):
        context = browser.new_context(
            base_url=live_server.url, locale=language, viewport=NARROW if phone else WIDE, has_touch=phone
        )
        contexts.append(context)
        context.set_default_timeout(PATIENCE_MS)
        if user:
            context.add_cookies([_session_cookie(user) | {"url": live_server.url}])
        page = context.new_page()
        page.on("console", note)
        page.on("pageerror", lambda error: console_errors.append(str(error)))
        page.goto(path)
        return page

    yield open_window
    for context in contexts:
        context.close()


def _session_cookie(user):
    client = Client()
    client.force_login(user)
    return {"name": settings.SESSION_COOKIE_NAME, "value": client.cookies[settings.SESSION_COOKIE_NAME].value}


@pytest.fixture
def axe():
    def check(page):
        # A click returns before the page that it leads to has its style sheets and scripts.
        page.wait_for_load_state()
        # Preloading fetches the style sheets again, only for rules on media and orientation.
        results = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
        assert results.violations_count == 0, f"{page.url}\n{results.generate_report()}"

    return check


@pytest.fixture
def look():
    """Fails if the page overflows a wide or a narrow window. Saves both where SCREENSHOTS names a folder."""

    def check(page, name):
        page.wait_for_load_state()
        original = page.viewport_size
        for size in (WIDE, NARROW):
            page.set_viewport_size(size)
            if folder := os.environ.get("SCREENSHOTS"):
                page.screenshot(path=Path(folder, f"{name}-{size['width']}.png"), full_page=True)
            assert page.evaluate("document.documentElement.scrollWidth") <= size["width"], name
        page.set_viewport_size(original)

    return check


@pytest.fixture
def inspect(axe, look, live_server, settings):
    settings.SITE_URL = live_server.url

    def check(page, name):
        axe(page)
        look(page, name)

    return check
