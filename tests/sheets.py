"""Fills an answer sheet as an expert would: by the titles that they read, in the yellow boxes."""

import io

import openpyxl


def boxes(book):
    """Each risk's yellow boxes, by the risk's title and then by the first line of the question."""
    found, risk = {}, None
    for row in book.worksheets[0].iter_rows():
        if row[0].font.b and row[0].fill.fgColor.rgb == "FF1F4E79":
            risk = found[row[0].value] = {}
        for cell in row:
            if cell.fill.fgColor.rgb == "FFFFF6CC":
                risk[row[0].value.splitlines()[0]] = cell
    return found


def _only(named, part):
    (found,) = [value for name, value in named.items() if part in name]
    return found


def box(book, risk, question):
    """Each is a part of the title, as "Internal fraud" and "Events"."""
    return _only(_only(boxes(book), risk), question)


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def saved(book):
    book.save(out := io.BytesIO())
    return out.getvalue()


def filled(content, answers):
    """A sheet's bytes, with an answer for each of some risks.

    An answer is (events, long-run average), with an argument as a third if need be, or a choice such as "Keep", or the
    values by question: {"Events": 4, "ordinary year": "1,2m"}.
    """
    book = opened(content)
    for risk, answer in answers.items():
        if isinstance(answer, str):
            answer = {"Instead": answer}
        elif isinstance(answer, tuple):
            answer = dict(zip(("Events", "Long-run", "Argument"), answer, strict=False))
        for question, value in answer.items():
            box(book, risk, question).value = value
    return saved(book)
