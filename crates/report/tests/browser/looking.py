"""Ways to look at an open report."""


def place(page, bus):
    """Where a bus is on the screen."""
    return page.evaluate(
        """(id) => {
            const [bus, { scale, x, y }] = [data.ids.indexOf(id), viewer.view];
            const box = viewer.box.getBoundingClientRect();
            return [box.left + x + scale * data.x[bus], box.top + y + scale * data.y[bus]];
        }""",
        bus,
    )


def click(page, bus):
    page.mouse.click(*place(page, bus))
    return page.locator("#details")


def colours(page, *buses):
    page.wait_for_function("() => viewer.painted && !viewer.request")
    colour = """(id) => {
        const [bus, { scale, x, y }] = [data.ids.indexOf(id), viewer.view];
        const pen = viewer.canvas.getContext("2d");
        return [...pen.getImageData(x + scale * data.x[bus], y + scale * data.y[bus], 1, 1).data].slice(0, 3);
    }"""
    return [bytes(page.evaluate(colour, bus)).hex() for bus in buses]


def first_column(page):
    return page.locator("#buses tbody td:first-child").all_inner_texts()
