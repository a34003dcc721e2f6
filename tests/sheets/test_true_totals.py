"""A true table, in a random layout and under nonsense headings, gives its totals or raises a question."""

import random
from collections import Counter

import pytest

from negotiation.sheets.inquiry import SEVERAL, Unanswered
from tests.sheets.support import lines, read

FILES = 80
SERVICES = {"MIR": "Medicina Interna", "CIR": "Cirugía General", "URO": "Urología", "CAR": "Cardiología"}
FIGURES = ["Altas", "Peso total", "Estancias"]
MONTHS = ["Enero", "Febrero", "Marzo", "Abril"]


class Draw:
    """One true table, and beside it what a report adds: its parts, its running totals, or others' figures."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        keys = [(service, kind) for service in SERVICES for kind in "MQ"]
        self.keys = sorted(self.random.sample(keys, self.random.randint(2, 8)))
        self.parts = [self.table() for _ in range(self.random.randint(2, 4))]
        self.truth = self.added(self.parts)

    def word(self):
        return "".join(self.random.choices("bjkqwxz", k=6)).title()

    def table(self):
        counts = {key: self.random.randint(60, 150) for key in self.keys}
        return {
            key: (n, self.random.randint(n, 2 * n), self.random.randint(3 * n, 8 * n))
            for key, n in counts.items()
        }

    def added(self, tables):
        return {key: tuple(map(sum, zip(*(t[key] for t in tables), strict=True))) for key in self.keys}

    def blocks(self):
        """Each block's name and table, and the names or answers that give the truth."""
        running = [self.added(self.parts[: at + 1]) for at in range(len(self.parts))]
        own, other = self.word(), self.word()
        name = self.random.choice(["parts", "months", "so far", "running", "whole", "year", "place", "code"])
        blocks, right = {
            "parts": ({self.word(): part for part in self.parts}, "all"),
            "months": (dict(zip(MONTHS, self.parts, strict=False)), "add"),
            "so far": ({f"Hasta {month}": table for month, table in zip(MONTHS, running, strict=False)}, ""),
            "running": (dict(zip(MONTHS, running, strict=False)), "cumulative"),
            "whole": (dict(zip(MONTHS, self.parts, strict=False)) | {"Año completo": self.truth}, "add"),
            "year": ({"2024": self.table(), "2025": self.truth}, "2025"),
            "place": ({own: self.truth, other: self.table()}, own),
            "code": ({"Hospital Uno": self.table(), "Hospital Dos": self.truth}, "Hospital Dos"),
        }[name]
        return blocks, right

    def rows(self, blocks):
        layout = self.random.choice([self.in_a_column, self.as_titles, self.across, self.down, self.long])
        return layout(blocks)

    def labels(self, key):
        return [SERVICES[key[0]], key[1]]

    def in_a_column(self, blocks):
        at = self.random.choice([0, 2, 5])
        rows = [["Servicio", "Tipo", *FIGURES, self.word()]]
        body = [[*self.labels(key), *table[key], name] for name, table in blocks.items() for key in self.keys]
        if self.random.random() < 0.5:
            self.random.shuffle(body)
        return [[*row[:at], row[-1], *row[at:-1]] for row in rows + body]

    def as_titles(self, blocks):
        headings, again = ["Servicio", "Tipo", *FIGURES], self.random.random() < 0.5
        rows = [] if again else [headings]
        for name, table in blocks.items():
            rows += [[name], *[headings] * again, *([*self.labels(key), *table[key]] for key in self.keys)]
        return rows

    def across(self, blocks):
        return [
            ["", "", *(cell for name in blocks for cell in (name, "", ""))],
            ["Servicio", "Tipo", *FIGURES * len(blocks)],
            *(
                [*self.labels(key), *(n for table in blocks.values() for n in table[key])]
                for key in self.keys
            ),
        ]

    def down(self, blocks):
        return [["Servicio", "Tipo", self.word(), *blocks]] + [
            [*self.labels(key), figure, *(table[key][at] for table in blocks.values())]
            for key in self.keys
            for at, figure in enumerate(FIGURES)
        ]

    def long(self, blocks):
        body = [
            [name, *self.labels(key), figure, table[key][at]]
            for name, table in blocks.items()
            for key in self.keys
            for at, figure in enumerate(FIGURES)
        ]
        self.random.shuffle(body)
        return [[self.word(), "Servicio", "Tipo", self.word(), self.word()], *body]


def answered(text, right):
    """The reading, after giving the one right answer to whatever is asked."""
    answers = {}
    while True:
        try:
            return lines(read(text, answers)), len(answers)
        except Unanswered as error:
            asked = error.question
            assert asked.key not in answers
            answers[asked.key] = "keep" if asked.key == "sums" else right
            assert set(answers[asked.key].split(SEVERAL)) <= set(asked.options), asked


@pytest.mark.parametrize("batch", range(3))
def test_the_true_totals_or_a_question_that_leads_to_them(batch):
    questions = Counter()
    for seed in range(batch * FILES, (batch + 1) * FILES):
        draw = Draw(seed)
        blocks, right = draw.blocks()
        text = "\n".join(";".join(map(str, row)) for row in draw.rows(blocks))
        try:
            found, asked = answered(text, right)
        except Exception as error:
            error.add_note(f"seed {seed}\n{text}")
            raise
        assert found == {f"{service}-{kind}": figures for (service, kind), figures in draw.truth.items()}, (
            text
        )
        questions[right in ("", "add"), min(asked, 1)] += 1
    # Asking about everything would pass the check above.
    assert questions[True, 1] < questions[True, 0] / 4
