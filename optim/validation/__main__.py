"""Prints the manual's validation page: python -m optim.validation > docs/reference/validation.md"""

from optim.validation import HEADER, sections

INTRODUCTION = """\
# Validation

This page sets published numbers beside those that the models compute, misses included. `optim validate` computes and
prints the same tables. [The README](../../README.md#how-far-to-trust-the-numbers) sums them up.

| column | what it holds |
| --- | --- |
| quantity | What is compared, and its unit. |
| printed | The value in the source that the heading names. A value with ≥ is only a lower bound. |
| computed | Our value. |
| difference | Ours less the printed one: in percent, or else in the row's own unit. |
| reason | "agrees", or the number of a note under the table that says why the two differ. |

A row agrees within 2 %, unless its source calls for another tolerance: 3 % for a value that is printed with few digits,
or 8 % for a water catch, say. Where the tolerance is wider still, the text under the table gives it. Any value above a
lower bound counts as agreeing, however far above it is, so such a row is weak evidence."""


def markdown() -> str:
    """Return the whole page."""
    lines = [INTRODUCTION]
    ruler = ("---",) * len(HEADER)
    for section in sections():
        lines += ["", f"## {section.title}", ""]
        lines += [f"| {' | '.join(row)} |" for row in (HEADER, ruler, *section.cells())]
        for footnote in section.footnotes():
            lines += ["", footnote]
    return "\n".join(lines)


if __name__ == "__main__":
    print(markdown())
