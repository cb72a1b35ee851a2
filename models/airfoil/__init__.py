"""The model `airfoil`: steady anti-icing of a wing section that has heater zones along its surface.

It gives the skin's temperature, the water that runs back, and the ice that this water leaves. It follows G. A. L. da
Silva et al., *Differential Boundary-Layer Analysis and Runback Water Flow Model Applied to Flow Around Airfoils with
Thermal Anti-ice*. `docs/models/airfoil.md` has the main equations. The models `cyclic` and `wing` are built on it.

This file declares the inputs and outputs. The others, in reading order, are:

    heated_section     evaluates a batch of designs; start here
    tables             builds airfoils, zones and layers from a study's tables
    condition          prepares all that does not depend on the heaters' fluxes, from:
      geometry           a section's smooth shape
      contour            the order and the checks of a coordinate file's points
      flow               the potential flow, and the air at the boundary layer's edge
      droplets           where a cloud's water lands
      trajectories       the path of each drop
      transition         where a dry boundary layer turns turbulent
      boundary_layer     the heat transfer of each side, by one of the next two
      integral           the boundary layer, by integral methods
      differential       the boundary layer, by finite differences
      skin               the cells along the surface, and the sheets through the skin
    balance            states the balance of heat and water, and names its terms
    newton             solves that balance, with:
      air_side           convection, and the air's capacity to evaporate
      water_side         the march of the water from cell to cell
      runback            how water wets the skin, dries, splashes and freezes
      banded             the linear system of one step
    ridge              finds the height of the ice
    steady_state       sums up solved designs into outputs
    drawing            draws one design

Terms that the files share:

    s            the distance along the surface from the nose, which is positive on the upper side
    side         the surface above or below the stagnation point, along which air and water run aft
    cell         a short stretch of the surface, which has one value of each quantity. Its two ends are *faces*.
    station      a place along one side at which the boundary layer is computed
    sheet        a plane in the skin that has one temperature in each cell, and conducts along the surface
    zone         a stretch of the surface whose heaters have one flux. It may be made of narrow heater *films*.
    catch        the water that lands on the section. The *collection efficiency* is the flux that lands at a place,
                 over the flux of water in the free stream.
    runback      water that runs aft along the skin, as a film or in rivulets
    evaporative  heated so strongly that all the catch evaporates. A skin that is only kept from freezing *runs wet*.
    trip         water or ice *trips* a boundary layer if it makes it turbulent early, at the *trip point*. A side's
                 *trip share*, from 0 to 1, blends its dry boundary layer with its tripped one.
    condition    one section in one flow and cloud, which designs with different heater fluxes share. It is more than a
                 study's condition, which is only the flight and the weather.
    the tunnel   NASA's Icing Research Tunnel, to whose runs with a heated airfoil some constants are fitted
"""

from dataclasses import replace
from functools import partial

from models import handbook
from models.airfoil import boundary_layer, heated_section, tables
from models.airfoil.condition import Setting
from models.airfoil.droplets import SPECTRA
from models.airfoil.heated_section import HeatedSection
from models.airfoil.skin import Zone
from models.base.declaration import Check, Input, Model, Output, Rule
from models.physics import air, clouds, layup, wiring

FITTED = "fitted to runs in NASA's icing tunnel"
ERROR = "Against NASA's icing tunnel, skin temperature is off by 1.2 K rms running wet, and 15 K when evaporative."
ICE_CAVEAT = "Ice grows on the clean section, with no horns or rivulets: trust its mass more than its thickness."
CONDITION_SECONDS = 0.05  # about what it takes to prepare a condition, which each new value of its inputs needs
# The handbook's flight inputs, without its defaults.
_FLIGHT = {item.name: replace(item, default=None, assumed="") for item in handbook.FLIGHT}

# fmt: off
INPUTS = (
    Input("chord_m", "m", "Chord of the section", low=0.03, high=15),
    Input("span_m", "m", "Heated span", default=1, low=1e-3, high=200),
    _FLIGHT["airspeed_m_s"],
    replace(handbook.AIR_TEMPERATURE, default=None, source="", high=30),
    replace(_FLIGHT["pressure_pa"], default=101325, source="sea level"),
    _FLIGHT["lwc_g_m3"],
    Input("mvd_um", "µm", "Median volume diameter of the drops", default=20, low=2, high=50,
          beyond="Large drops splash and break up, which the model leaves out."),
    Input("angle_of_attack_deg", "°", "Angle of attack", default=0, low=-10, high=10,
          beyond="The flow is taken as attached, which fails near stall."),
    Input("drop_spectrum", "", "Spread of the drop sizes", default="langmuir_d", options=tuple(SPECTRA)),
    Input("boundary_layer", "", "Method for the boundary layer", default="integral",
          options=tuple(boundary_layer.METHODS)),
    Input("turbulence_percent", "%", "Free-stream turbulence, which sets transition on a dry skin", default=3.4,
          low=0, high=10, assumed=FITTED),
    Input("laminar_enhancement", "", "Laminar heat transfer over that of theory", default=1.2, low=0.5, high=3,
          source="measured on NASA's dry tunnel model"),
    Input("turbulent_enhancement", "", "Turbulent heat transfer over that of theory; take 1.2 to size for flight",
          default=1, low=0.5, high=3, assumed="as in theory, which suits NASA's tunnel model"),
    Input("transition_start_mm", "mm", "Start of a given transition, from the stagnation point", default=0, low=0,
          high=2e4),
    Input("transition_end_mm", "mm", "End of a given transition; 0 leaves transition to the model", default=0, low=0,
          high=2e4),
    Input("contact_angle_deg", "°", "Contact angle of water on the skin", default=40, low=10, high=90,
          assumed="the paper gives none; it matters little"),
    Input("inner_transfer_w_m2_k", "W/(m²·K)", "Heat transfer from the skin's back to air as cold as outside",
          default=0, low=0, high=1000),
    Input("film_width_mm", "mm", "Width of each heater film; 0 heats each zone all over", default=0, low=0, high=1000),
    Input("film_gap_mm", "mm", "Gap between the films of a zone", default=0, low=0, high=1000),
    layup.LATERAL_RULE,
    Input("wire_per_heater_m", "m", "Wire to each film or zone", default=2, low=0, high=1000,
          source="Roy et al., 30 m for 15 films"),
    Input("wire_kg_m", "kg/m", "Mass of that wire", default=0.0265, low=0, high=10,
          assumed="what is left of Roy et al.'s 1.16 kg after the films"),
    *wiring.INPUTS,
    clouds.EXPOSURE,
    clouds.EXTENT,
    Input("sweep_deg", "°", "Sweep of the leading edge; zones are measured across it, and all else stays streamwise",
          default=0, low=0, high=60),
    Input("splash_share", "", "Share of the water that the hardest impacts throw off a hot film; 0 is the safe side",
          default=0.9, low=0, high=0.9, assumed=FITTED),
)
OUTPUTS = (
    Output("min_skin_c", "°C", "Coldest skin over the heated extent, gaps and edges included", worst="low",
           caveat=ERROR, floor=layup.FREEZING),
    Output("max_heater_c", "°C", "Hottest point of the heaters", worst="high"),
    Output("power_kw", "kW", "Heater power over the span", worst="high"),
    Output("water_catch_g_s_m", "g/(s·m)", "Water caught, both sides summed", worst="high"),
    Output("evaporated_share", "", "Share of the catch that evaporates or splashes off the heated extent", worst="low"),
    Output("runback_g_s_m", "g/(s·m)", "Water that stays on the wing, frozen or not",
           worst="high", caveat="No measurement of runback was at hand to check the model against."),
    Output("heater_mass_kg", "kg", "The heater layer, where it is heated", worst="high"),
    Output("wiring_mass_kg", "kg", "The heaters' leads or, if more, the copper for their current", worst="high"),
    Output("system_mass_kg", "kg", "Heaters and their wiring", worst="high"),
    Output("max_ice_mm", "mm", "Thickest ice anywhere on the section", worst="high", caveat=ICE_CAVEAT),
    Output("ice_kg_m", "kg/m", "Ice on the whole section", worst="high"),
    Output("runback_ice_kg_m", "kg/m", "Ice aft of the heaters", worst="high"),
    Output("catch_upper_mm", "mm", "Highest place at which a drop lands, as zones are measured", worst="high"),
    Output("catch_lower_mm", "mm", "Lowest place at which a drop lands", worst="low"),
    Output("splash_g_s_m", "g/(s·m)", "Water that drops throw off the heated extent", worst="low"),
)
# fmt: on


def declare(built: HeatedSection) -> Model:
    """Return the model of one study's section, which has an input and an output for each of its zones."""
    return Model(
        "airfoil",
        inputs=tuple(_inputs(built)),
        outputs=(*map(_skin_output, built.zones), *OUTPUTS),
        function=built.evaluate,
        summary="Skin temperature and runback water along an airfoil with heater zones (Silva et al.)",
        rules=_rules(built),
        failures=heated_section.FAILURES,
        warnings=heated_section.WARNINGS,
        tables=(tables.AIRFOILS, tables.ZONES, tables.LAYERS),
        shaped=lambda entries: declare(HeatedSection.of(entries)),
        decisive="min_skin_c",
        check=Check(
            "the search's grid against one twice as fine, with more sheets in the skin",
            built.recheck,
            tolerance=2,
            unit="K",
        ),
        detail=built.detail,
        drawing=built.drawing,
        seconds_per_design=3e-4,
    )


def _inputs(built: HeatedSection) -> list[Input]:
    """Return the choice of a shape, the `INPUTS`, and the flux of each zone."""
    shape = Input(
        "airfoil",
        "",
        "A NACA 4- or 5-digit name, or a coordinate file beside the study",
        options=tuple(built.sections) or ("naca0012",),
    )
    shared = [replace(item, seconds=CONDITION_SECONDS) if item.name in Setting._fields else item for item in INPUTS]
    fluxes = [
        Input(f"zone_{zone.name}_kw_m2", "kW/m²", f"Flux of zone {zone.name}, per area of heater", low=0, high=200)
        for zone in built.zones
    ]
    return [shape, *shared, *fluxes]


def _skin_output(zone: Zone) -> Output:
    meaning = f"Skin at the centre of zone {zone.name}"
    return Output(f"zone_{zone.name}_skin_c", "°C", meaning, worst="low", floor=layup.FREEZING)


def _rules(built: HeatedSection) -> tuple[Rule, ...]:
    """Return the conditions between inputs that a design must meet to be solved."""
    rules = [
        Rule("airspeed_m_s", f"is above Mach {air.MOST_MACH}, where the model ends", heated_section.too_fast),
        Rule("transition_end_mm", "must lie beyond transition_start_mm", heated_section.backward_transition),
        Rule("film_width_mm", "is wider than the narrowest zone", built.films_too_wide),
    ]
    for zone in built.zones:
        message = f"is too short for [zones.{zone.name}], which runs off the surface"
        rules.append(Rule("chord_m", message, partial(built.off_surface, zone)))
    return tuple(rules)


# This one only lists the inputs and outputs. Each study declares its own, from its tables.
MODEL = declare(HeatedSection(sections={}, zones=(Zone("<name>", 0, 1),), layers=()))
