"""What zoning saves against the best uniform flux at the same coldest skin. Run: python benchmarks/zoning.py RUN..."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import optim
from optim.runs import folder


def main(run):
    """Print the power of a run's best zoned designs beside that of one uniform flux."""
    result = folder.read(run)
    study = optim.load(result.study)
    front = result.front
    fluxes = np.linspace(0, 30, 301)
    uniform = optim.evaluate(study, pd.DataFrame(dict.fromkeys(study.variables, fluxes)))
    uniform = uniform[uniform.min_skin_c > 0]
    print(f"{result.study['title']}: {result.record['timings']['search_s']:.0f} s. {result.record['check']['summary']}")
    for margin in (margin for margin in (0, 5) if margin <= front.min_skin_c.max()):
        zoned = front.loc[front.power_kw[front.min_skin_c >= margin].idxmin()]
        # Below 0 °C freezing holds the skin up, so the line through the warmer fluxes is extended.
        line = np.polyfit(uniform.min_skin_c[:3], uniform.power_kw[:3], 1)
        plain = np.interp(zoned.min_skin_c, uniform.min_skin_c, uniform.power_kw)
        plain = np.polyval(line, zoned.min_skin_c) if zoned.min_skin_c < uniform.min_skin_c.iloc[0] else plain
        saved = 1 - zoned.power_kw / plain
        print(f"  at {zoned.min_skin_c:.2f} °C: {zoned.power_kw:.2f} kW zoned, {plain:.2f} uniform, {saved:.0%} saved")


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        main(Path(argument))
