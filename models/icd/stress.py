"""Thermal stress in a foil that is bonded to a rigid base and has free edges, by the shear-lag method.

The hot foil tries to grow, and shear in the bond holds it back. The foil's stress is 0 at an edge and builds up toward
the middle, while the bond's shear peaks at the edge. Petrenko (2026) gives this for one direction, in eqs. 16 to 19.
The two-way form, the ringing and the wrinkling limit are derived for this model.

Everything stays elastic. Stresses are in Pa and lengths in m. A `rise` is the foil's warming in K above its base.
"""

from typing import NamedTuple

import numpy as np

from models.base.batch import Records
from models.base.declaration import Array

ELASTOMER_SHEAR_MODULUS = 10e6  # Pa: a bond that is softer than this is an elastomer
CORNER_COUPLING = 0.55  # how much Poisson's ratio adds to a corner's shear; fitted to a finite-element plate
THIN_LAYER_WRINKLING = 0.826  # derived for a plate on a thin, incompressible layer, and not tested


class Stresses(NamedTuple):
    """The highest stresses in a foil and in its bond, in Pa."""

    foil: Array  # the von Mises stress at the foil's middle
    lengthwise: Array  # the stress there along the foil's longer side; `one_way` takes it along the current
    shear: Array  # the bond's shear stress at its worst place: an end, or a corner
    adhesive: Array  # the bond's von Mises stress there


class BondedFoil(NamedTuple):
    """A rectangular foil on its layer of adhesive. Each field has an entry for each design."""

    foil: Records
    adhesive: Records
    thickness: Array  # m, of the foil
    bond_thickness: Array  # m, of the adhesive
    length: Array  # m, along the current
    width: Array  # m

    @property
    def shear_lag_parameter(self) -> Array:
        """The shear-lag parameter β, in 1/m. The bond builds up the foil's stress over about 1/β from an edge."""
        stiffness = self.foil.modulus_gpa * 1e9 * self.thickness * self.bond_thickness
        return np.asarray(np.sqrt(self.adhesive.shear_modulus / stiffness))

    def restrained_stress(self, rise: Array) -> Array:
        """Return E·α·ΔT, the stress in a bar of the foil's metal that is held rigidly at both ends."""
        return np.asarray(self.foil.modulus_gpa * 1e9 * self.foil.expansion_per_k * rise)

    def restraint(self, side: Array) -> Array:
        """Return 1 − 1/cosh(βL/2), the share of the restrained stress at the middle of a side L = `side` m long."""
        decay = np.exp(-self.shear_lag_parameter * side / 2)  # cosh itself overflows on a stiff bond
        return np.asarray((1 - decay) ** 2 / (1 + decay**2))

    def _adhesive_stress(self, shear: Array, rise: Array) -> Array:
        """Return the bond's von Mises stress, from its `shear` and from its own restrained expansion."""
        thermal = self.adhesive.expansion_per_k * rise * self.adhesive.modulus_gpa * 1e9
        return np.asarray(np.sqrt(3 * shear**2 + thermal**2))

    def one_way(self, rise: Array) -> Stresses:
        """Return the stresses by shear lag along the length alone, as the paper has them (eqs. 16 to 19)."""
        restrained = self.restrained_stress(rise)
        beta = self.shear_lag_parameter
        foil_stress = restrained * self.restraint(self.length)
        shear = restrained * self.thickness * beta * np.tanh(beta * self.length / 2)
        return Stresses(
            foil=foil_stress,
            lengthwise=foil_stress,
            shear=shear,
            adhesive=self._adhesive_stress(shear, rise),
        )

    def two_way(self, rise: Array) -> Stresses:
        """Return the stresses by shear lag along both sides, which Poisson's ratio ν couples.

        On a stiff bond the foil's stress tends to E·α·ΔT/(1 − ν). The bond's shear is that at a corner.
        """
        restrained = self.restrained_stress(rise)
        beta = self.shear_lag_parameter
        poisson = self.foil.poisson_ratio
        long_restraint = self.restraint(np.maximum(self.length, self.width))
        short_restraint = self.restraint(np.minimum(self.length, self.width))

        # The stresses at the middle, over the restrained stress.
        along = _biaxial_share(long_restraint, short_restraint, poisson)
        across = _biaxial_share(short_restraint, long_restraint, poisson)
        von_mises = np.sqrt(along**2 - along * across + across**2)

        # At a corner the shears of the two edges add as vectors.
        both_edges = np.hypot(np.tanh(beta * self.length / 2), np.tanh(beta * self.width / 2))
        coupling = 1 + CORNER_COUPLING * poisson * np.sqrt(long_restraint * short_restraint)
        shear = restrained * (self.thickness * beta * both_edges * coupling)

        return Stresses(
            foil=restrained * von_mises,
            lengthwise=restrained * along,
            shear=shear,
            adhesive=self._adhesive_stress(shear, rise),
        )

    def ringing_stress(self, rise: Array, duration: Array) -> Array:
        """Return what the foil's inertia adds to its range of stress, in a pulse of `duration` s.

        A foil that is heated faster than it can lengthen is compressed, and then swings past its new length. Only the
        part of its expansion that the bond does not restrain takes part, so this matters on a soft bond.
        """
        side = np.maximum(self.length, self.width)
        sound_speed = np.sqrt(self.foil.modulus_gpa * 1e9 / self.foil.density_kg_m3)
        transit = side / (sound_speed * duration)  # the time for sound to cross the foil, over the pulse's length
        sudden_range = 2 * self.restrained_stress(rise) * (1 - self.restraint(side))  # if it were heated in an instant
        return np.asarray(sudden_range * transit / np.sqrt(1 + transit**2))

    def wrinkling_stress(self) -> Array:
        """Return the lengthwise stress at which the foil buckles on its bond, a thin and incompressible layer.

        A hard bond's wrinkles are shorter than it is thick, so it gets at least the value for a half-space.
        """
        plate_modulus = self.foil.modulus_gpa * 1e9 / (1 - self.foil.poisson_ratio**2)
        shear_modulus = self.adhesive.shear_modulus
        mixed_modulus = np.cbrt(plate_modulus**2 * shear_modulus)
        on_thin_layer = THIN_LAYER_WRINKLING * mixed_modulus * self.thickness / self.bond_thickness

        # On a half-space of plane-strain modulus E_s, a plate of modulus E_p wrinkles at ∛(E_p·(3·E_s)²)/4.
        # An incompressible one with the shear modulus G has E_s = 4·G.
        on_half_space = np.cbrt(plate_modulus * (12 * shear_modulus) ** 2) / 4
        is_hard = shear_modulus > ELASTOMER_SHEAR_MODULUS
        return np.asarray(np.maximum(on_thin_layer, is_hard * on_half_space))


def _biaxial_share(restraint: Array, crosswise_restraint: Array, poisson: Array) -> Array:
    """Return the stress in one direction over the restrained stress, for a plate that is also held crosswise."""
    coupling = 1 - poisson**2 * restraint * crosswise_restraint
    return np.asarray(restraint * (1 + poisson * crosswise_restraint) / coupling)
