"""Airfoil files are read as the shape that they are, in whatever order they give it."""

import numpy as np
import pytest

import optim
from models.airfoil.tables import AIRFOILS
from optim.study.coordinates import read_coordinates

# Here a point is a complex number, x + iy, on a chord of 1.
STATIONS = np.array([0.002, 0.02, 0.1, 0.3, 0.6, 0.9, 0.99])  # the x at which shapes are compared
BLUNT_HALF_THICKNESS = 0.00126  # at the trailing edge: the formula in `ordinates` at x = 1


def ordinates(x, camber, blunt):
    """Return the upper and the lower y: NACA's four-digit thickness of 12 %, straight above and below a parabola."""
    half = 0.6 * (
        0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - (0.1015 if blunt else 0.1036) * x**4
    )
    return 4 * camber * x * (1 - x) + half, 4 * camber * x * (1 - x) - half


def sides(count, camber=0.03, blunt=True):
    """Return the upper and the lower side, each from the nose, with cosine spacing."""
    x = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    return [x + 1j * y for y in ordinates(x, camber, blunt)]


def loop(count, blunt=True, base=0):
    """Return each point once, from the upper trailing edge. `base` is the number of points across a blunt one."""
    upper, lower = sides(count, blunt=blunt)
    across = np.linspace(lower[-1], upper[-1], base + 2)[1:-1]
    return np.concatenate([upper[::-1], lower[1:] if blunt else lower[1:-1], across])


def lines(points, digits=7):
    """Return the text of a file with these points."""
    return "".join(f"{point.real:.{digits}f} {point.imag:.{digits}f}\n" for point in points)


@pytest.fixture
def read(tmp_path):
    """Return a function that builds a section from the text of a coordinate file."""

    def section(text):
        (tmp_path / "a.dat").write_text(text, "utf-8")
        return AIRFOILS.build(read_coordinates(tmp_path / "a.dat"))

    return section


def assert_shape(section, camber=0.03, blunt=True, within=1e-4):
    """Compare both sides of a section with the formula that its points came from."""
    for end, expected in zip((section.upper, section.lower), ordinates(STATIONS, camber, blunt), strict=True):
        side = section.at(end * np.linspace(0, 1, 2000) ** 2)
        assert np.interp(STATIONS, side.real, side.imag) == pytest.approx(expected, abs=within)
        assert side[-1] == pytest.approx(1 + 1j * np.sign(end) * BLUNT_HALF_THICKNESS * blunt, abs=within)


@pytest.mark.parametrize(("blunt", "base"), [(False, 0), (True, 0), (True, 1), (True, 5)])
@pytest.mark.parametrize("closed", [True, False])
def test_a_loop_may_start_anywhere_and_run_either_way(read, blunt, base, closed):
    points = loop(41, blunt, base)
    for start, step in ((0, 1), (1, -1), (2, 1), (5, 1), (21, -1), (40, 1), (40, -1), (-6, 1), (-2, 1), (-1, -1)):
        turned = np.roll(points, -start)[::step]
        # A side that stops one point short of a sharp edge, at the file's end, is taken as it is.
        within = 2e-3 if not (closed or blunt) and start in (0, 1) else 2e-4
        assert_shape(read(lines([*turned, turned[0]] if closed else turned)), blunt=blunt, within=within)


@pytest.mark.parametrize(("count", "digits", "start"), [(2500, 7, 0), (2500, 5, 1700), (6000, 6, 5999)])
def test_thousands_of_points_from_cad(read, count, digits, start):
    assert_shape(read(lines(np.roll(loop(count, base=20), -start), digits)), within=2e-4)


def test_a_first_point_in_whole_millimetres_is_no_count(read):
    points = np.roll(loop(41), -20) * 1000 + 100j
    assert_shape(read(lines(points[:1], 0) + lines(points[1:])), within=6e-4)


@pytest.mark.parametrize("step", [1, -1])
def test_two_sides_without_their_counts(read, step):
    assert_shape(read("".join(lines(side[::step]) for side in sides(41))), within=2e-4)


def test_openvsp(read):
    upper = lines(sides(41)[0])
    lower = lines(sides(31)[1])
    head = "DEMO GEOM AIRFOIL FILE\n2412\n{}\tSym Flag (0 - No, 1 - Yes)\n41\tNum Pnts Upper\n"
    assert_shape(read(f"{head.format(0)}31\tNum Pnts Lower\n{upper}\n{lower}"), within=2e-4)
    half, other_half = map(lines, sides(41, camber=0))
    for rest in (half, f"41\tNum Pnts Lower\n{half}", f"41\tNum Pnts Lower\n{half}\n{other_half}"):
        assert_shape(read(head.format(1) + rest), camber=0)
    with pytest.raises(optim.InputError, match="marked as symmetric"):
        read(f"{head.format(1)}31\tNum Pnts Lower\n{upper}\n{lower}")
    with pytest.raises(optim.InputError, match="announces 41 and 30 points, but 72 follow"):
        read(f"{head.format(0)}30\tNum Pnts Lower\n{upper}\n{lower}")


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        (-loop(41).conj(), "blunt end"),
        (-np.roll(loop(41), -40).conj(), "blunt end"),
        (1j * loop(41).conj(), "x must come first"),
        (3 * loop(41).imag + 1j * loop(41).real, "x must come first"),
        (np.where(np.arange(81) == 36, 0.024 + 0.3j, loop(41)), "spike"),
        (sides(41)[0], "is open"),
        (loop(41)[:65], "is open"),
        (1j * np.arange(20), "no chord"),
    ],
)
def test_what_would_pass_for_another_section_is_refused(read, points, cause):
    with pytest.raises(ValueError, match=cause):
        read(lines(points))


@pytest.mark.parametrize("error", ["#BEZUG!", "#Н/Д", "#¡VALOR!"])
@pytest.mark.parametrize("form", ["{} 0.01", "0.5 {}", "{0};{0}"])
def test_a_spreadsheets_error_in_any_language_is_no_remark(read, form, error):
    with pytest.raises(optim.InputError, match="line 11"):
        read(lines(loop(21)[:10]) + form.format(error) + "\n" + lines(loop(21)[11:]))


@pytest.mark.parametrize("point", [[0.5, float("nan")], [0.5, 1e300], [0.5], [0.5, "high"], [0.5, 10**400]])
def test_a_studys_own_points_must_be_numbers(point):
    with pytest.raises(ValueError, match="two numbers"):
        AIRFOILS.build([[sound.real, sound.imag] for sound in loop(11)] + [point])


@pytest.mark.parametrize("line", ["n/a,0.00126", "about 1.0,0.00126", "1.0 ?", "1.0,0.00126-", "1,0;n/a"])
def test_a_damaged_first_point_does_not_pass_for_a_title(read, line):
    with pytest.warns(UserWarning, match="line 2: .* Has a point been lost"):
        read(f"Root section\n{line}\n{lines(loop(41)[1:])}")


def test_a_round_trailing_edge_is_cut_at_its_tip(read):
    angle = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    ellipse = np.cos(angle) + 0.15j * np.sin(angle)
    at_tip, *others = (read(lines([*np.roll(ellipse, by), ellipse[-by]])) for by in (0, 7, 60))
    assert at_tip.at([at_tip.upper, at_tip.lower]) == pytest.approx([1, 1], abs=0.005)
    for section in others:
        assert section.at(section.panel_ends) == pytest.approx(at_tip.at(at_tip.panel_ends))
