"""The model `handbook` against the Boeing 787 of Meier and Scholz (2010)."""

from collections.abc import Iterator

from optim.validation.rows import Comparison, Row, evaluate_case

STRIP_SHARE = 0.19  # of the protected area, which the paper heats continuously


def sections() -> Iterator[Comparison]:
    """Yield the comparison with the paper, whose case is the model's default."""
    ours = evaluate_case("handbook", {})
    at_once = (ours.strip_flux_kw_m2 * STRIP_SHARE + ours.cyclic_flux_kw_m2) * ours.protected_area_m2
    other_method = "Another method's value, quoted by the paper for comparison; the paper differs from it as much."
    yield Comparison(
        "Handbook method (Meier and Scholz 2010)",
        [
            Row("strip flux, kW/m² (fitted)", 11.82, ours.strip_flux_kw_m2, share=0.005),
            Row("cyclic flux, kW/m²", 27.25, ours.cyclic_flux_kw_m2, share=0.005),
            Row("mean flux, kW/m²", 3.61, ours.mean_flux_kw_m2, margin=0.005),
            Row("787, cyclic, kW", 75.8, ours.average_power_kw, share=0.005),
            Row("787, all heated continuously, kW", 247.4, ours.continuous_power_kw, share=0.005),
            Row(
                "787, all cycled heaters on at once, kW",
                247.4,
                at_once,
                reason="The paper says that this is eq. 17 with all heaters on. Its number is the row above.",
            ),
            Row("strip flux by SAE AIR 1168/4, kW/m²", 14.13, ours.strip_flux_kw_m2, reason=other_method),
            Row("cyclic flux by SAE AIR 1168/4, kW/m²", 34.10, ours.cyclic_flux_kw_m2, reason=other_method),
        ],
        "The paper omits its flight condition. Our defaults are fitted to its 11.82 kW/m², so that row, and the "
        "powers that follow from it, check the arithmetic and not the physics.",
    )
