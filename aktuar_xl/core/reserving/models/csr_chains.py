"""The sampler of the changing-settlement-rate model: many short chains, advanced together as arrays.

A round moves gamma with the levels and betas integrated out, draws those exactly, and moves the variances.
"""

import math

import numpy as np

from aktuar_xl.core import budget
from aktuar_xl.core.errors import NoAnswer
from aktuar_xl.core.reserving.models import convergence
from aktuar_xl.core.reserving.models.csr_levels import (
    Conditional,
    LogAmounts,
    condition,
    draw_levels,
    draw_squared_errors,
)
from aktuar_xl.core.reserving.models.csr_variances import Variances
from aktuar_xl.core.reserving.models.model import LESS_WORK
from aktuar_xl.core.types import Floats

GAMMA_SD = 0.05
LEAST_EFFECTIVE_DRAWS = 1000

_LEAST_ROUNDS = 50
_DRAWS_A_ROUND = 200
_MOST_DOUBLINGS = 5
_WATCHED_AGES = 5


class _Chains:
    def __init__(self, data: LogAmounts, rough_variances: Floats, rng: np.random.Generator) -> None:
        origins, ages = data.values.shape
        self.count = max(25, min(100, 2000 // origins))
        self.repeats = math.ceil(_DRAWS_A_ROUND / self.count)
        self._data = data
        self._rng = rng
        self._round = 0
        # Beyond these the speed of settlement changes by a factor of 1e10 or more, where no posterior has any mass.
        self._bounds = -np.expm1(np.array([23, -23]) / data.periods[-1])
        # The starts are spread well beyond the posterior, or the agreement of the chains would prove nothing.
        self.gamma = rng.normal(0, GAMMA_SD * min(1, 10 / (data.periods[-1] + 1)), self.count)
        coarse = np.ldexp(0.75, np.frexp(rough_variances + 1e-7)[1])  # so that their last digits decide nothing
        falling = np.maximum.accumulate(coarse[::-1])[::-1]
        steps = falling - np.append(falling[1:], 0) + falling / ages
        scatter = np.ldexp(rng.random((ages, self.count)), rng.integers(5, size=self.count))
        self.variances = Variances(steps[:, None] * scatter, data.seen.sum(axis=0))
        self.adapt()

    @property
    def operations_a_round(self) -> float:
        origins, ages = self._data.values.shape
        return float(8e5 + self.count * (origins * (origins + ages) * (origins / 8 + 25) + 200 * ages))

    def adapt(self) -> None:
        """Aim the proposals for gamma at where the chains now are. Only between the runs that count."""
        self._centre = float(np.median(self.gamma))
        self._width = 1.65 * float(np.median(np.abs(self.gamma - self._centre)))

    def advance(self) -> Floats:
        """One round. It returns draws of the logs at the last age, by origin, repeat and chain."""
        variances = self.variances.values.T
        law = self._move_gamma(variances)
        levels = draw_levels(law, self.repeats, self._rng)
        logs: Floats = levels + np.sqrt(variances[:, -1]) * self._rng.standard_normal(levels.shape)
        squares = draw_squared_errors(self._data, law, levels[:, 0].T, variances, self._rng)
        self.variances.move(np.ascontiguousarray(squares.T), self._rng)
        return logs

    def _move_gamma(self, variances: Floats) -> Conditional:
        """Mostly a fresh draw from a t law; every third round a step, which frees a chain that lies far out."""
        self._round += 1
        if self._round % 3:
            new = self._centre + self._width * self._rng.standard_t(4, self.count)
            gain = self._log_proposal(self.gamma) - self._log_proposal(new)
        else:
            new = self.gamma + 2.4 * self._width * self._rng.standard_normal(self.count)
            gain = np.zeros(self.count)
        new = np.where((new > self._bounds[0]) & (new < self._bounds[1]), new, self.gamma)
        law, proposed = condition(self._data, self.gamma, variances), condition(self._data, new, variances)
        gain += proposed.evidence - law.evidence - (new**2 - self.gamma**2) / (2 * GAMMA_SD**2)
        accepted = gain + self._rng.standard_exponential(self.count) > 0
        self.gamma = np.where(accepted, new, self.gamma)
        law.take(proposed, accepted)
        return law

    def _log_proposal(self, gamma: Floats) -> Floats:
        return -2.5 * np.log(4 + ((gamma - self._centre) / self._width) ** 2)


def sample_ultimates(
    data: LogAmounts, rough_variances: Floats, scales: Floats, n_sims: int, rng: np.random.Generator
) -> Floats:
    """Draws of the amounts at the last age, by origin and draw, from chains that have passed their checks.

    A run that fails them becomes warm-up for one twice as long.

    Args:
        data: The log amounts.
        rough_variances: By age, for the chains to start around.
        scales: For each origin, the amount whose log is 0 in `data`, or 0 if its outcome is already known.
        n_sims: The number of draws.
        rng: The source of randomness.
    """
    chains = _Chains(data, rough_variances, rng)
    rounds = max(_LEAST_ROUNDS, math.ceil(n_sims / (chains.count * chains.repeats)))
    warm_up = 30 + len(rough_variances)
    budget.spend((warm_up + rounds) * chains.operations_a_round, LESS_WORK, "n_sims")
    for _ in range(warm_up):
        chains.advance()
        chains.adapt()
    for doubling in range(_MOST_DOUBLINGS + 1):
        if doubling:
            work = rounds * 2**doubling * chains.operations_a_round
            if budget.spent() + work > budget.WORK_BUDGET:
                break
            budget.spend(work, LESS_WORK)
            chains.adapt()
        ultimates, traces = _run(chains, scales, rounds, 2**doubling)
        if _can_be_trusted(ultimates.sum(axis=0), traces):
            return ultimates.reshape(len(scales), -1)[:, -n_sims:]
    raise NoAnswer(
        "the chains of csr did not converge in the work allowed, which happens when the data fit its pattern badly. "
        "Look for outliers, or use the model mack or bootstrap.",
        "triangle",
    )


def _run(chains: _Chains, scales: Floats, rounds: int, thinning: int) -> tuple[Floats, Floats]:
    """The ultimates by origin, round, repeat and chain, and the traces of gamma and of some log variances."""
    watched = np.unique(np.linspace(0, len(chains.variances.values) - 1, _WATCHED_AGES).astype(int))
    ultimates = np.empty((len(scales), rounds, chains.repeats, chains.count))
    traces = np.empty((1 + watched.size, rounds, chains.count))
    for kept in range(rounds):
        for _ in range(thinning):
            logs = chains.advance()
        ultimates[:, kept] = scales[:, None, None] * np.exp(logs)
        traces[0, kept], traces[1:, kept] = chains.gamma, np.log(chains.variances.values[watched])
    return ultimates, traces


def _can_be_trusted(totals: Floats, traces: Floats) -> bool:
    outcomes = convergence.centre_and_spread(totals.reshape(-1, totals.shape[-1]))
    enough = convergence.effective_size(outcomes).min() >= LEAST_EFFECTIVE_DRAWS
    return bool(enough) and convergence.have_settled(traces) and convergence.have_settled(outcomes)
