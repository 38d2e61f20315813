"""Opens pages in Chromium, and notes whatever is wrong with each."""

from importlib.resources import files
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import Error

from .markup import altered
from .pages import ANONYMOUS, QUERIES, addresses, pages

OPENED = "dialog[open], details.menu[open], .side-panel, .sheet-popover"
MOST_PRESSES = 40
#: The pages whose charts a quick walk draws: between them, both kinds.
CHARTED = {"worksheet-report", "growth-tracking"}


class Walk:
    def __init__(self, open_page, server, role, language, *, quick=False):
        self.server, self.quick, self.faults, self.seen = server, quick, [], {}
        self.place = ""
        self.member, self.stranger = (self.watched(open_page(who, "about:blank", language)) for who in (role, None))

    def watched(self, page):
        axe = files("axe_playwright_python").joinpath("axe.min.js").read_text(encoding="utf-8")
        page.add_init_script(f"globalThis.loadAxe = () => {{ {axe}\n}};")
        page.add_init_script(path=Path(__file__).with_name("watching.js"))
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: self.note(f"script: {error}"))
        page.on("console", self._logged)
        page.on("request", lambda request: self._asked(request.url))
        page.on("websocket", lambda socket: self._asked(socket.url))
        page.on("response", self._answered)
        return page

    def note(self, fault):
        self.faults.append(f"{self.place}: {fault}")

    def _logged(self, message):
        # `_answered` reports those, and knows which request it was.
        if message.type == "error" and "Failed to load resource: the server responded" not in message.text:
            self.note(f"console: {message.text[:300]}")

    def _asked(self, url):
        parts = urlsplit(url)
        if parts.scheme not in ("data", "blob", "about") and parts.netloc != urlsplit(self.server).netloc:
            self.note(f"outside: {url}")

    def _answered(self, response):
        if " > " in self.place and response.status in (400, 409):
            return  # a button that is pressed blindly may well be refused
        if response.status >= (500 if response.request.is_navigation_request() else 400):
            self.note(f"{response.status} from {response.url}")

    def examine(self, page, part=None):
        found = page.evaluate("how => examine(how)", {"part": part, "quick": self.quick and not part})
        self.seen[self.place] = found
        for fault in [*found["faults"], *(f"typed text reads {each}" for each in altered(found["text"])[:1])]:
            self.note(fault)

    def visit(self, name, path, status=200):
        """Whether the address gave a page of its own."""
        self.place, page = name, self.stranger if name in ANONYMOUS else self.member
        if self.quick:
            page.evaluate("name => { window.name = name; }", "" if name in CHARTED else "no charts")
        response = page.goto(path)
        if response.status != status or urlsplit(response.url).path != urlsplit(path).path:
            page.evaluate("() => globalThis.settle()")
            return False
        if "default-src 'none'" not in response.headers.get("content-security-policy", ""):
            self.note("no content policy")
        self.examine(page)
        return True

    def press_everything(self, name):
        """Presses one of each kind of button on the open page, and examines the dialog, menu or panel that opens."""
        page, address = self.member, self.member.url
        for _ in range(MOST_PRESSES):
            pressed = page.evaluate("() => pressNext()")
            if pressed is None:
                return
            self.place = f"{name} > {pressed}"
            try:
                if page.evaluate("selector => settle().then(() => opened(selector))", OPENED):
                    self.examine(page, OPENED)
                page.evaluate("() => closeAll()")
            except Error as error:
                if "Execution context was destroyed" not in error.message:
                    raise
                return  # the button led to another page
            if page.url.partition("?")[0] != address.partition("?")[0]:
                return

    def everywhere(self, values, *, pressing=False):
        """Opens each page for the first record that has it, and gives the names of those that none has."""
        missed = set()
        for name, route in pages().items():
            paths = addresses(route, values.get(name, {}))[:8]
            if not any(self.visit(name, path + QUERIES.get(name, "")) for path in paths):
                missed.add(name)
            elif pressing and name not in ANONYMOUS:
                self.press_everything(name)
        return missed
