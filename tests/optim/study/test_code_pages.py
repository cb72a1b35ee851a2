"""Files in Windows' code pages keep their units and their words."""

from pathlib import Path

import pytest

import optim
from optim.files.text import decode

pytestmark = pytest.mark.filterwarnings("ignore:.*is not UTF-8")


@pytest.mark.parametrize(
    ("page", "title", "units"),
    [
        ("cp1250", "Grzałka krawędzi natarcia", "°C µm"),
        ("cp1251", "Обогрев крыла", "°C µm"),
        ("cp1252", "Flügel, Größe 2", "°C µm m²"),
        ("cp1252", "¡Éxito!", "°C µm"),
        ("cp1253", "Θερμαντήρας πτέρυγας", "°C µm μm m²"),
        ("cp1254", "Hücum kenarı ısıtıcısı", "°C µm m²"),
        ("cp1257", "Sparno priekinės briaunos šildymas, ąžuolas, įšilęs", "°C µm m²"),
        ("cp932", "主翼のヒーター", "°C μm ℃"),
        ("cp936", "机翼加热器", "°C μm ℃"),
        ("koi8-r", "Обогрев передней кромки", "°C"),
    ],
)
def test_each_unit_alone_and_with_words(page, title, units):
    titles = [title] if page == "koi8-r" else [title, "Wing"]
    for unit in units.split():
        for words in titles:
            text = f'title = "{words}"\nvalue = "4 {unit}"\n'
            assert decode(text.encode(page), Path("s.toml")) == text


def test_a_polish_study_in_micrometres(tmp_path):
    text = 'title = "Grzałka krawędzi"\nmodel = "handbook"\n[fixed]\nmelt_depth_mm = "250 µm"\n'
    (tmp_path / "s.toml").write_text(text, "cp1250")
    study = optim.load(tmp_path / "s.toml")
    assert (study.title, study.fixed["melt_depth_mm"]) == ("Grzałka krawędzi", 0.25)
