"""Cyclic de-icing along a real airfoil: slow heaters and pulses alike, under one rule for when the ice leaves."""

from dataclasses import replace

from models import airfoil, handbook
from models.airfoil import heated_section
from models.airfoil.skin import Zone
from models.base.declaration import Check, Input, Model, Output
from models.cyclic.deicer import Deicer
from models.physics.layup import FREEZING

JUDGED = "a judgement from the pauses in NASA's temperature logs; shedding itself was not logged"
SHORTER_THAN_CYCLE = "the cloud ends before one cycle does, so a zone may never fire: give a longer exposure_min"
_UNUSED = ("wire_per_heater_m", "wire_kg_m", "bus_voltage_v", "wire_current_a_mm2", "cable_mass_factor")
_SHARED = {item.name: item for item in airfoil.OUTPUTS}

# fmt: off
RULE = (
    Input("shed_film_um", "µm", "Melt film on which a piece of ice comes loose", default=50, low=1, high=2000,
          likely=(10, 50, 150), assumed=JUDGED),
    Input("shed_hold_s", "s", "Time for which the film must last", default=0.1, low=0, high=60,
          assumed="what a slab takes to slide clear at 45 m/s"),
    Input("shed_share", "", "Share of a piece's length that must lie on the film", default=0.8, low=0.05, high=1,
          assumed="a zone's ends stay colder than its middle"),
)
INPUTS = (
    replace(handbook.CYCLE, default=120, source="NASA's de-icing tests"),
    *RULE,
    Input("cycles_solved", "", "Least cycles to solve; more follow until the ice on the zones repeats", default=6,
          low=2, high=200, integer=True),
)
OUTPUTS = (
    _SHARED["max_heater_c"],
    _SHARED["max_ice_mm"],
    Output("intercycle_ice_mm", "mm", "Thickest ice on the zones", worst="high"),
    replace(_SHARED["ice_kg_m"], meaning="Ice on the whole section, at its most"),
    _SHARED["runback_ice_kg_m"],
    Output("average_power_kw", "kW", "Heater power over the span, averaged over a cycle", worst="high"),
    Output("peak_power_kw", "kW", "Highest heater power over the span", worst="high"),
)
# fmt: on


def declare(built: heated_section.HeatedSection) -> Model:
    """The model of one section, with a flux, a time and a delay for each of its zones."""
    steady, deicer, names = airfoil.declare(built), Deicer(built), [zone.name for zone in built.zones]
    zoned = [
        item
        for name in names
        for item in (
            Input(f"zone_{name}_kw_m2", "kW/m²", f"Flux of zone {name} while it is on", low=0, high=5000),
            Input(
                f"zone_{name}_on_s",
                "s",
                f"Time for which zone {name} is on; a cycle or more is always",
                low=0,
                high=1e5,
            ),
            Input(
                f"zone_{name}_delay_s",
                "s",
                f"From the cycle's start until zone {name} comes on",
                default=0,
                low=0,
                high=1e5,
            ),
        )
    ]
    peaks = [
        Output(
            f"zone_{n}_peak_skin_c",
            "°C",
            f"Peak skin at zone {n}'s centre, in the last cycle",
            worst="low",
            floor=FREEZING,
        )
        for n in names
    ]
    return replace(
        steady,
        name="cyclic",
        summary="Cyclic de-icing along an airfoil: skin temperature and ice in time, for slow heaters and pulses",
        inputs=[
            *(i for i in steady.inputs if i.name not in _UNUSED and not i.name.startswith("zone_")),
            *INPUTS,
            *zoned,
        ],
        outputs=[*peaks, *OUTPUTS],
        function=deicer.evaluate,
        shaped=lambda entries: declare(heated_section.HeatedSection.of(entries)),
        warnings={**steady.warnings, "shorter_than_cycle": SHORTER_THAN_CYCLE},
        decisive="max_ice_mm",
        check=Check("the search's grid and time steps against ones twice as fine", deicer.recheck, 2, "K"),
        detail=deicer.detail,
        drawing=deicer.drawing,
        seconds_per_design=0.02,
    )


MODEL = declare(heated_section.HeatedSection({}, (Zone("<name>", 0, 1),), ()))  # for listing; a study declares its own
