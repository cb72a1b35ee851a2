"""How many pulses a foil lasts, by the method of universal slopes (S. S. Manson, Experimental Mechanics 5, 1965).

Stresses are in MPa. A `stress_range` is the swing of the foil's stress in one pulse, computed as if it stayed elastic.
"""

import numpy as np

from models.base.batch import Records
from models.base.declaration import Array

# Manson's constants, in Δε = 3.5·(σ_u/E)·N^−0.12 + D^0.6·N^−0.6.
ELASTIC_COEFFICIENT = 3.5
ELASTIC_SLOPE = 0.12
DUCTILITY_EXPONENT = 0.6
PLASTIC_SLOPE = 0.6

LONGEST_LIFE = 1e12  # pulses: far past any test of the rule
LEAST_STRAIN = 1e-12  # keeps the logarithms finite for a foil without stress
NEWTON_STEPS = 4


def shakedown_ratio(foil: Records, stress_range: Array) -> Array:
    """Return the range of stress over the widest one through which the foil can cycle elastically.

    A ductile foil that has yielded once cycles elastically through twice its yield stress, which is called shakedown.
    A brittle foil may not yield at all.
    """
    elastic_range = foil.strength_mpa * np.where(foil.brittle, 1, 2)
    return np.asarray(stress_range / elastic_range)


def _strain_range(foil: Records, stress_range: Array) -> Array:
    """Return the range of strain Δε that goes with a range of stress.

    Past shakedown a foil that is held both ways strains more than a bar, since its plastic flow keeps its volume.
    """
    past_shakedown = np.maximum(stress_range - 2 * foil.strength_mpa, 0)
    biaxial_extra = (1 - 2 * foil.poisson_ratio) * past_shakedown
    return np.asarray(np.maximum((stress_range + biaxial_extra) / (foil.modulus_gpa * 1e3), LEAST_STRAIN))


def life(foil: Records, stress_range: Array) -> Array:
    """Return the number of pulses N until the foil cracks.

    It solves Δε = 3.5·(σ_u/E)·N^−0.12 + D^0.6·N^−0.6, in which σ_u is the foil's ultimate strength, E its modulus and D
    its ductility. The first term is the elastic part of the strain, and the second the plastic part.
    """
    strain = _strain_range(foil, stress_range)
    modulus = foil.modulus_gpa * 1e3

    # Each term at N = 1, over Δε. The life is the N at which the two have fallen to a sum of 1.
    elastic_at_first = ELASTIC_COEFFICIENT * foil.ultimate / modulus / strain
    plastic_at_first = foil.ductility**DUCTILITY_EXPONENT / strain

    # Either term alone gives too short a life. The logarithm of their sum is convex in ln N, so Newton's method
    # converges from there without overshooting.
    log_life = np.maximum(np.log(elastic_at_first) / ELASTIC_SLOPE, np.log(plastic_at_first) / PLASTIC_SLOPE)
    for _ in range(NEWTON_STEPS):
        elastic = elastic_at_first * np.exp(-ELASTIC_SLOPE * log_life)
        plastic = plastic_at_first * np.exp(-PLASTIC_SLOPE * log_life)
        total = elastic + plastic
        log_life = log_life + np.log(total) * total / (ELASTIC_SLOPE * elastic + PLASTIC_SLOPE * plastic)
    return np.asarray(np.minimum(np.exp(log_life), LONGEST_LIFE))
