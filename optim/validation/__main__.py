"""Prints the manual's validation page: python -m optim.validation > docs/reference/validation.md"""

from optim.validation import HEADER, sections


def markdown() -> str:
    lines = [
        "# Validation",
        "",
        "This is what `optim validate` prints. A row agrees within 2 %, unless its source calls for another tolerance.",
        "A difference without % is in the row's own unit.",
    ]
    for section in sections():
        rows = (HEADER, ("---",) * len(HEADER), *section.cells())
        lines += ["", f"## {section.title}", "", *(f"| {' | '.join(row)} |" for row in rows)]
        for footnote in section.footnotes():
            lines += ["", footnote]
    return "\n".join(lines)


if __name__ == "__main__":
    print(markdown())
