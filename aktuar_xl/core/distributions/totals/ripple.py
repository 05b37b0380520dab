"""Detail of the total that a comparison of grids would miss.

Claims of nearly one size make the total a comb. Rounding many claims smooths it away, and coarse grids then agree with
each other on a wrong answer. The comb still shows as a revival in the transform of one claim, which is less blurred.
"""

import numpy as np

from aktuar_xl.core.distributions.base import Atoms, Distribution
from aktuar_xl.core.distributions.totals.transform import Lattice, claim_range, round_atoms
from aktuar_xl.core.distributions.totals.window import Reach
from aktuar_xl.core.types import Complexes


def _atoms_variance(atoms: Atoms, step: float) -> float:
    offsets = atoms.amounts / step % 1
    return float(atoms.masses @ (offsets * (1 - offsets)))


def rounding_variance(claim: Distribution, step: float) -> float:
    """At most how much variance the rounding adds to one claim, in squared steps. An atom on a node gains none."""
    return _atoms_variance(claim.atoms, step) + max(1 - float(claim.atoms.masses.sum()), 0) / 4


def hidden_ripple(lattice: Lattice, shift: Complexes, reach: Reach, variance: float) -> float:
    """How far a quantile may be moved by the comb. `shift` is the claim's transform, and `variance` its rounding's."""
    count, atoms, band = reach.count, reach.claim.atoms, 3 * shift.size // 4
    height = np.abs(1 + shift[:band]) if count.support[0] else 1 + shift[:band].real
    blurred = count.expected * variance * lattice.angles[:band] ** 2 > 2
    revived = np.flatnonzero((height > np.minimum.accumulate(height) + 0.01) & blurred)
    if not revived.size:
        return 0.0
    height, angles, continuous = height[revived], lattice.angles[revived], 1 + shift[revived]
    if reach.claim.is_discrete:
        continuous *= 0
    elif mass := atoms.masses.sum():
        rounded = round_atoms(Atoms(atoms.amounts, atoms.masses / mass), lattice.step, *claim_range(reach, lattice))
        continuous -= mass * (1 + lattice.transform(rounded, lattice.centre(count))[revived])
    # The most that rounding can have taken from each part of the transform.
    lost = _atoms_variance(atoms, lattice.step) * angles**2 / 2 * np.maximum(height, 0)
    lost += np.abs(continuous) * (1 / np.cos(angles / 2) - 1)
    whole = count.log_pgf(shift[:1]).real
    sharp, seen = (
        np.exp(count.log_pgf((values - 1).astype(np.complex128)).real - whole)
        for values in (np.minimum(height + lost, 1 + shift[0].real), height)
    )
    return float(np.max(2 * (sharp - seen) / angles)) * lattice.step
