"""The model `petd` against the figures of Petrenko et al. (2011)."""

from collections.abc import Iterator

from models.petd import closed_forms
from optim.validation.rows import Comparison, Row, evaluate_case

MELT_DEPTH_M = 10e-6
ICEMAKER_KJ_M2 = 214.5  # what the paper says that a conventional icemaker takes
CONCRETE = {"based_on": "porcelain", "conductivity_w_m_k": 1.0, "density_kg_m3": 2200, "specific_heat_j_kg_k": 890}
# Ice straight on concrete: the foil is too thin to store any heat, and the cycle is long enough for the slowest pulse.
ICE_ON_CONCRETE = {
    "substrate": "concrete",
    "foil_thickness_um": 0.01,
    "heater_flux_kw_m2": 1,
    "sections": 1,
    "cycle_s": 3600,
}


def sections() -> Iterator[Comparison]:
    """Yield the comparison of slow heating with long and short pulses."""
    least_kj_m2 = float(closed_forms.melting_energy(MELT_DEPTH_M)) / 1e3
    # Slow heating, and then the fluxes that give about the paper's longest pulse and its shortest.
    fluxes = {"heater_flux_kw_m2": [1, 14, 5000]}
    slow, long, short = evaluate_case("petd", ICE_ON_CONCRETE, fluxes, adhesives={"concrete": CONCRETE}).itertuples()
    unstated = (
        "The paper states no start temperature and no properties. We take -10 °C, half-spaces, and concrete of "
        "effusivity 1400 J/(m²·K·√s). The energy goes with the square of the cold, so -14 °C would match."
    )
    yield Comparison(
        "Pulse deicer (Petrenko et al. 2011)",
        [
            Row("least energy for 10 µm of melt, kJ/m²", 3, least_kj_m2, share=0.03),
            Row("an icemaker's 214.5 kJ/m² over that", 71.5, ICEMAKER_KJ_M2 / least_kj_m2, share=0.03),
            Row("ice on concrete at 1 kW/m², kJ/m²", 2000, slow.energy_kj_m2, reason=unstated),
            Row(
                "saving of a 5 MW/m² pulse over that, a factor",
                100,
                slow.energy_kj_m2 / short.energy_kj_m2,
                at_least=True,
            ),
        ],
        f"The paper's pulses last 1 ms to 5 s. On that concrete, {short.heater_flux_kw_m2:,.0f} and "
        f"{long.heater_flux_kw_m2:.0f} kW/m² give {short.pulse_ms:.1f} ms and {long.pulse_ms / 1e3:.1f} s.",
    )
