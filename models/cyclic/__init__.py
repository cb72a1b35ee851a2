"""The model `cyclic`: de-icing of a wing section, whose heater zones fire in turn and shed the ice that has grown.

It follows the skin and the ice in time. One rule for when the ice leaves serves slow heaters and short pulses alike.
The section, flow, drops and boundary layer are those of `models.airfoil`, whose terms it uses too.
`docs/models/cyclic.md` has the main equations.

This file declares the inputs and outputs. The others, in reading order, are:

    deicer      evaluates a batch of designs
    encounter   takes one design through a cloud, cycle by cycle
    timing      says when each zone is on, and chooses the time steps
    solver      marches through the steps of one cycle, with:
      skin        conduction in the layers
      surface     what the air and the water take from a cell
      ice         the growth, melting and shedding of ice

Terms that the files share:

    cell        a short stretch of the surface. `models/airfoil/balance.py` describes the table `cells` of their data.
    zone        a stretch of the surface whose heaters are switched together
    node        a depth in the skin or in the ice, which has one temperature in each cell
    encounter   the flight through one cloud, which lasts for the *exposure*
    cycle       the time after which the heaters' firing repeats
    pulse       the time in a cycle for which a zone is on
    face        whatever meets the air in a cell, be that bare skin or ice
    film        the melt between the skin and the ice. (A zone's heater strips are *heater films*.)
    pool        what is left of that melt on a skin with no ice over it
    slab        a run of iced cells within one zone, which sheds as a whole. Users read of it as a piece of ice.
    fineness    a number that divides the time steps and the grid, and is usually 1
"""

from dataclasses import replace

from models import airfoil, handbook
from models.airfoil import heated_section
from models.airfoil.skin import Zone
from models.base.declaration import Check, Input, Model, Output
from models.cyclic.deicer import Deicer
from models.physics.layup import FREEZING

JUDGED = "a judgement from the pauses in NASA's temperature logs; shedding itself was not logged"
SHORTER_THAN_CYCLE = "the cloud ends before one cycle does, so a zone may never fire: give a longer exposure_min"
# These inputs of `airfoil` serve only its mass of wiring, which this model does not give.
_WIRING_INPUTS = ("wire_per_heater_m", "wire_kg_m", "bus_voltage_v", "wire_current_a_mm2", "cable_mass_factor")
_STEADY_OUTPUTS = {item.name: item for item in airfoil.OUTPUTS}

# fmt: off
SHEDDING_INPUTS = (
    Input("shed_film_um", "µm", "Melt film on which a piece of ice comes loose", default=50, low=1, high=2000,
          likely=(10, 50, 150), assumed=JUDGED),
    Input("shed_hold_s", "s", "Time for which the film must last", default=0.1, low=0, high=60,
          assumed="what a slab takes to slide clear at 45 m/s"),
    Input("shed_share", "", "Share of a piece's length that must lie on the film", default=0.8, low=0.05, high=1,
          assumed="a zone's ends stay colder than its middle"),
)
INPUTS = (
    replace(handbook.CYCLE, default=120, source="NASA's de-icing tests"),
    *SHEDDING_INPUTS,
    Input("cycles_solved", "", "Least cycles to solve; more follow until the ice on the zones repeats", default=6,
          low=2, high=200, integer=True),
)
OUTPUTS = (
    _STEADY_OUTPUTS["max_heater_c"],
    _STEADY_OUTPUTS["max_ice_mm"],
    Output("intercycle_ice_mm", "mm", "Thickest ice on the zones", worst="high"),
    replace(_STEADY_OUTPUTS["ice_kg_m"], meaning="Ice on the whole section, at its most"),
    _STEADY_OUTPUTS["runback_ice_kg_m"],
    Output("average_power_kw", "kW", "Heater power over the span, averaged over a cycle", worst="high"),
    Output("peak_power_kw", "kW", "Highest heater power over the span", worst="high"),
)
# fmt: on


def declare(built: heated_section.HeatedSection) -> Model:
    """Return the model of one study's section, which has a flux, an on time and a delay for each of its zones.

    Its tables, rules and failures are those of the steady model.
    """
    steady = airfoil.declare(built)
    deicer = Deicer(built)
    shared_inputs = [
        item for item in steady.inputs if item.name not in _WIRING_INPUTS and not item.name.startswith("zone_")
    ]
    zone_inputs = [item for zone in built.zones for item in _zone_inputs(zone.name)]
    return replace(
        steady,
        name="cyclic",
        summary="Cyclic de-icing along an airfoil: skin temperature and ice in time, for slow heaters and pulses",
        inputs=[*shared_inputs, *INPUTS, *zone_inputs],
        outputs=[*(_peak_output(zone.name) for zone in built.zones), *OUTPUTS],
        function=deicer.evaluate,
        shaped=lambda entries: declare(heated_section.HeatedSection.of(entries)),
        warnings={**steady.warnings, "shorter_than_cycle": SHORTER_THAN_CYCLE},
        decisive="max_ice_mm",
        check=Check(
            "the search's grid and time steps against ones twice as fine", deicer.recheck, tolerance=2, unit="K"
        ),
        detail=deicer.detail,
        drawing=deicer.drawing,
        seconds_per_design=0.02,
    )


def _zone_inputs(name: str) -> list[Input]:
    """Return the inputs that say how the zone of this name is fired."""
    on_meaning = f"Time for which zone {name} is on; a cycle or more is always"
    delay_meaning = f"From the cycle's start until zone {name} comes on"
    return [
        Input(f"zone_{name}_kw_m2", "kW/m²", f"Flux of zone {name} while it is on", low=0, high=5000),
        Input(f"zone_{name}_on_s", "s", on_meaning, low=0, high=1e5),
        Input(f"zone_{name}_delay_s", "s", delay_meaning, default=0, low=0, high=1e5),
    ]


def _peak_output(name: str) -> Output:
    meaning = f"Peak skin at zone {name}'s centre, in the last whole cycle"
    return Output(f"zone_{name}_peak_skin_c", "°C", meaning, worst="low", floor=FREEZING)


# This one only lists the inputs and outputs. Each study declares its own, from its tables.
MODEL = declare(heated_section.HeatedSection(sections={}, zones=(Zone("<name>", 0, 1),), layers=()))
