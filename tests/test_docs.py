import re

import pytest
from conftest import ROOT, study_from

from optim.validation.__main__ import markdown

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(language):
    return [
        pytest.param(code, id=page.stem)
        for page in PAGES
        for code in re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    ]


@pytest.mark.parametrize("code", blocks("python"))
def test_a_python_example_runs_and_prints(code, tmp_path, monkeypatch, capsys):
    (tmp_path / "studies").mkdir()
    for study in (ROOT / "studies").iterdir():
        (tmp_path / "studies" / study.name).write_bytes(study.read_bytes())
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("code", [block for block in blocks("toml") if "\nmodel = " in "\n" + block.values[0]])
def test_a_study_example_reads(code):
    assert study_from(code).model.name in code


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_validation_page_is_current():
    def parts(text):
        number = r"[-+]?\d[\d,]*\.?\d*"
        return re.sub(number, "#", text).split(), [float(n.replace(",", "")) for n in re.findall(number, text)]

    words, numbers = parts((ROOT / "docs/reference/validation.md").read_text(encoding="utf-8"))
    now_words, now_numbers = parts(markdown())
    assert words == now_words
    assert numbers == pytest.approx(now_numbers, rel=2e-3, abs=0.11)  # another processor may round otherwise
