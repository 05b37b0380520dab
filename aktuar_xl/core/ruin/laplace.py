"""Survival to a horizon by inverting its Laplace transform in both time and surplus.

The work does not grow with the horizon. Amounts are in mean claims, and time is in expected claims. With
kappa(s) = theta s + E(exp(-sX) - 1 + sX), and rho the root of kappa(rho) = delta in the right half-plane, the transform
is (rho - s) / (s rho (delta - kappa(s))).
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from aktuar_xl.core import budget
from aktuar_xl.core.distributions.base import Atoms
from aktuar_xl.core.ruin.claims import Claims
from aktuar_xl.core.types import Complexes, Floats

_DAMPING = 16.0  # the series wraps around by exp(-16), and rounding grows by exp(8) in each of the two inversions
_FEW_ATOMS = 500
_BLOCK = 64  # rows of a matrix held at once
_REMEDY = "Ask for fewer values at once."


class Sawtooth(NamedTuple):
    """Claims that are nearly all multiples of `span` put teeth on the survival curve, which a short series misses.

    Their `height` is for each unit of the density of the time of ruin.
    """

    span: float
    height: float


def _abscissae(terms: int, top: float) -> Complexes:
    return (_DAMPING / 2 + 1j * np.pi * np.arange(terms, dtype=np.complex128)) / top


def _weights(terms: int, top: float, at: Floats) -> Complexes:
    """A row for each point up to `top`: the Fourier series of the inverse, faded out smoothly so that it converges."""
    fade = scipy.special.erfc(9 * (np.arange(terms) / terms - 0.5)) / 2
    fade[0] /= 2
    weights: Complexes = np.exp(np.outer(at, _abscissae(terms, top))) * (fade * -math.expm1(-_DAMPING) / top)
    return weights


def _discrete_claims(claims: Claims, time: float, spacing: float) -> tuple[Atoms, float]:
    """A law on a geometric mesh with locally the claims' mean and variance, and the mean that it leaves out."""
    amounts, masses = claims.atoms
    if claims.law.is_discrete and amounts.size <= _FEW_ATOMS:
        return claims.atoms, 0.0
    # A claim above this is too rare to occur before the horizon.
    top = float(claims.scaled(claims.law.isf(np.array([1e-9 * claims.share / max(time, 1)])))[0])
    top = max(top, 2.0)
    mesh = np.exp(np.arange(math.log(1e-3), math.log(top) + 2 * spacing, spacing))
    mesh = np.sort(np.concatenate([[0.0], mesh, amounts[masses > 1 / _FEW_ATOMS]]))
    mesh = mesh[np.append(True, np.diff(mesh) > 1e-9 * mesh[1:])]
    widths, ladder = np.diff(mesh), claims.ladder_tail(mesh)
    # The law's ladder tail is a polygon. Its corners are lowered until it has the area under the true tail.
    bulges = widths * ((ladder[:-1] + ladder[1:]) / 2 - claims.cell_moments(mesh)[0])
    ladder[1:-1] -= (bulges[:-1] + bulges[1:]) / (widths[:-1] + widths[1:])
    return Atoms(mesh[1:], np.diff(np.diff(ladder) / widths, append=0.0)), float(ladder[-1])


class Inversion:
    """The inversion for one horizon, with `terms` terms in time and twice as many in the surplus."""

    def __init__(self, theta: float, claims: Claims, time: float, terms: int) -> None:
        self.claims, self.time, self.terms, self.premium = claims, time, terms, 1 + theta
        self.atoms, self.left_out = _discrete_claims(claims, time, max(1.5 / terms, 0.003))
        self.drift = theta + self.left_out

    def _curvature(self, s: Complexes) -> Complexes:
        """E(exp(-sX) - 1 + sX)."""
        amounts, masses = self.atoms
        budget.spend(60 * s.size * amounts.size, _REMEDY)
        exponents = (np.outer(block, amounts) for block in np.split(s, range(_BLOCK, s.size, _BLOCK)))
        return np.concatenate([(np.expm1(-exponent) + exponent) @ masses for exponent in exponents])

    @cached_property
    def _roots(self) -> Complexes:
        """Rho for each delta by Newton's method, each from the one before. NaN from where that fails."""
        amounts, masses = self.atoms
        moments = masses * amounts
        deltas, roots = _abscissae(self.terms, self.time), np.full(self.terms, np.nan, dtype=np.complex128)
        root = (1 + deltas[0]) / self.premium  # above the real root, from where convexity makes the steps safe
        for index, delta in enumerate(deltas):
            for _ in range(200):
                budget.spend(60 * amounts.size + 2e4, _REMEDY)
                falls = np.expm1(-root * amounts)
                slope = self.drift - falls @ moments
                move = (self.drift * root + (falls + root * amounts) @ masses - delta) / slope
                root -= move
                if not abs(move) > 1e-8 * root.real:
                    break
            if not (root.real > 0 and abs(move) <= 1e-8 * root.real):
                break
            roots[index] = root
            if index < 2:
                root += 1j * np.pi / self.time / slope
            else:
                root = 3 * (root - roots[index - 1]) + roots[index - 2]
        return roots

    def survival(self, u: Floats, top: float) -> tuple[Floats, Floats]:
        """Survival from surpluses between a quarter of `top` and all of it, and the density of the time of ruin."""
        budget.spend(self.terms * (120 * self.terms + 100 * u.size), _REMEDY)
        half = _weights(self.terms, self.time, np.array([self.time]))[0] / 2
        deltas, roots, weights = (
            np.concatenate([values, values.conj()]) for values in (_abscissae(self.terms, self.time), self._roots, half)
        )
        in_time = np.array([weights, -deltas * weights])
        from_zero = (in_time @ (1 / roots)).real / self.premium
        # The jump at u = 0 and the kink at each atom are in this term, which is known and need not be inverted.
        values = np.outer(from_zero, 1 + (1 - self.claims.ladder_tail(u)) / self.premium)
        if top:
            s = _abscissae(2 * self.terms, top)
            curvature = self._curvature(s)
            kappa = self.drift * s + curvature
            rest = -np.outer(from_zero, (1 + (1 - self.left_out - curvature / s) / self.premium) / s)
            for rows in np.split(np.arange(deltas.size), range(_BLOCK, deltas.size, _BLOCK)):
                rest += in_time[:, rows] @ ((1 / s - 1 / roots[rows, None]) / (deltas[rows, None] - kappa))
            blocks = np.split(u, range(_BLOCK, u.size, _BLOCK))
            values += np.concatenate([(_weights(s.size, top, block) @ rest.T).real for block in blocks]).T
        return values[0], values[1]

    @cached_property
    def sawtooth(self) -> Sawtooth:
        """The highest, among the fractions of a typical claim.

        Teeth last while the total keeps its phase within a span. That it does so within twice the span as well only
        means that the claims are small.
        """
        amounts, masses = self.atoms
        spans = amounts[np.argmax(np.cumsum(masses * amounts) >= (masses @ amounts) / 2)] / np.arange(1, 65)
        budget.spend(60 * spans.size * amounts.size, _REMEDY)
        halves = np.exp(1j * np.pi * np.outer(1 / spans, amounts))
        phases = [np.abs(1 + (halves**2 - 1) @ masses), 1 + ((halves - 1) @ masses).real]
        single, double = np.exp(-self.time * np.maximum(1 - np.array(phases), 0))
        heights = np.maximum(single - double, 0) * spans * np.minimum(spans, 1) / (4 * self.premium)
        return Sawtooth(float(spans[heights.argmax()]), float(heights.max()))
