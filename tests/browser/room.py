"""A projector and phones in a sitting."""

from playwright.sync_api import expect

from tests.browser.driver import PHONE

PROJECTOR = {"width": 1920, "height": 1080}
# Each text that is cut off by the screen's edge or too small for the back of a room.
ILLEGIBLE = """() => {
    const texts = document.createTreeWalker(document.querySelector('main'), NodeFilter.SHOW_TEXT), faults = [];
    while (texts.nextNode()) {
        const text = texts.currentNode, range = document.createRange();
        range.selectNode(text);
        const box = range.getBoundingClientRect(), size = parseFloat(getComputedStyle(text.parentNode).fontSize);
        const inside = box.left >= 0 && box.top >= 0 && box.right <= innerWidth && box.bottom <= innerHeight;
        if (box.width && !(inside && size >= 27)) faults.push(text.data);
    }
    return faults;
}"""


class Projector:
    """The room screen, in a browser that holds no link. `traffic` has all that it has sent and been sent."""

    def __init__(self, browser, address):
        self.context, self.traffic = browser.new_context(viewport=PROJECTOR), []
        self.page = self.context.new_page()
        self.page.on("requestfinished", self._note)
        self.page.on("websocket", lambda socket: self.traffic.append("a socket"))
        self.page.goto(address)

    def _note(self, request):
        response = request.response()
        body = response.text() if response.status == 200 else ""
        self.traffic.append(f"{request.url} {request.all_headers()} {response.all_headers()} {body}")

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text)

    def illegible(self):
        return self.page.evaluate(ILLEGIBLE)

    @property
    def code_address(self):
        return f"http://{self.page.locator('.address').inner_text()}"


def knock(arrive, address, name):
    phone = arrive(address, PHONE)
    pick(phone, name)
    return phone


def pick(phone, name):
    phone.page.get_by_role("button", name=name, exact=True).click()
    expect(phone.page.get_by_role("heading", name="Waiting to be let in")).to_be_visible()
