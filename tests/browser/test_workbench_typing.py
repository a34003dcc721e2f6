"""The script's reading of figures and blocks, case by case."""

from tests.browser.bench import Bench
from tests.typed_numbers import CASES

UNREADABLE = "unreadable"
CELLS = [
    # Language, kind of cell, text, value. The cell held 200.
    ("es", "whole", "2.140", 2140),
    ("es", "whole", " 2\u00a0140 ", 2140),
    ("es", "whole", "2.140,00", 2140),
    ("es", "whole", "2,140", UNREADABLE),
    ("es", "whole", "2,000", UNREADABLE),
    ("es", "money", "+1,830", UNREADABLE),
    ("es", "whole", "2.14", UNREADABLE),
    ("es", "whole", "+50", 250),
    ("es", "whole", "−2,5 %", 195),
    ("es", "whole", "-5", -5),
    ("es", "whole", "5%", UNREADABLE),
    ("en", "whole", "2,140", 2140),
    ("en", "whole", "2.140", UNREADABLE),
    ("es", "small", "1,49", 1.49),
    ("es", "small", "1.490", 1.49),
    ("en", "small", "1,490", 1.49),
    ("es", "small", ",5", 0.5),
    ("es", "number", "0.720", 0.72),
    ("es", "number", "3.188,60", 3188.6),
    ("es", "number", "3,188.60", 3188.6),
    ("es", "money", "19.152.420,50 €", "19152420.5"),
    ("en", "money", "€19,152,420.50", "19152420.5"),
    ("es", "money", "19,2 M€", "19200000"),
    ("es", "money", "+200 mil", "200200"),
    ("es", "percent", "85,5 %", 0.855),
    *[
        ("es", "number", text, UNREADABLE)
        for text in ["", ".", "1.2.3", "12 34", "1,2,3", "1e5", "Infinity", "0x10", "9" * 400, "#¡REF!"]
    ],
]
READ = """async (cases) => {
    const { read } = await import("/static/negotiating/workbench/values.js");
    return cases.map(([language, kind, text]) => {
        document.documentElement.lang = language;
        const value = read(text, { kind }, 200);
        return [language, kind, text, typeof value === "object" ? "unreadable" : value];
    });
}"""
PARSE = """async (cases) => {
    const { parseNumber } = await import("/static/negotiating/results/numbers.js");
    return cases.map(([language, size, text]) => {
        document.documentElement.lang = language;
        return [language, size, text, parseNumber(text, size)];
    });
}"""
ROUND_TRIP = """async (values) => {
    const { read, show } = await import("/static/negotiating/workbench/values.js");
    return ["es", "en"].map((language) => {
        document.documentElement.lang = language;
        return values.map(([kind, value]) => [kind, read(show(value, kind), { kind })]);
    });
}"""
SHOWN = [["whole", 1000], ["small", 1.234], ["small", 0.000125], ["small", 1234.5], ["number", 1738.9]]
SHOWN += [["number", 1.234], ["money", "999999999999.99"], ["percent", 0.07], ["small", 1.1 / 3]]
PASTE = """async (text) => {
    const { parseBlock } = await import("/static/negotiating/workbench/blocks.js");
    const { pasteBlock } = await import("/static/negotiating/workbench/clipboard.js");
    const lines = ["1", "2", "39"].map((code) => ({ code, kind: "medical", target: 0, min: 0 }));
    const { draft } = pasteBlock({ lines, resources: [] }, parseBlock(text), { order: [0, 1, 2], column: 0 });
    return draft.lines.map(({ target, min }) => [target, min]);
}"""


def test_figures_are_read_as_people_type_them_and_as_the_page_shows_them(visit, cast):
    page = Bench(visit, cast.draft()).page
    assert [tuple(case) for case in page.evaluate(READ, [list(case) for case in CELLS])] == CELLS
    assert [tuple(case) for case in page.evaluate(PARSE, [list(case) for case in CASES])] == CASES
    assert page.evaluate(ROUND_TRIP, SHOWN) == [SHOWN, SHOWN]


def test_small_figures_are_not_mistaken_for_numeric_codes(visit, cast):
    page = Bench(visit, cast.draft()).page
    assert page.evaluate(PASTE, "2\t1\n39\t30\n1\t1") == [[2, 1], [39, 30], [1, 1]]
    assert page.evaluate(PASTE, "2\t\t5") == [[2, 0], [0, 0], [0, 0]]
    assert page.evaluate(PASTE, '39\t"Cataratas\n""CMA"""\t980\t900\r\n') == [[0, 0], [0, 0], [980, 900]]
    assert page.evaluate(PASTE, "\n7\n") == [[0, 0], [7, 0], [0, 0]]
    assert page.evaluate(PASTE, "Altas\n7\n8\n9\n") == [[7, 0], [8, 0], [9, 0]]
