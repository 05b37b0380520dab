"""Totals whose law is known without any grid. Each has the `loss` and `count` that a user would enter."""

import math

import mpmath
import numpy as np
from scipy import optimize, special, stats


def poisson(mean):
    return f"poisson(mean={mean})", stats.poisson(mean)


def negative_binomial(mean, size):
    return f"negative_binomial(mean={mean}, size={size})", stats.nbinom(size, size / (size + mean))


def binomial(trials, prob):
    return f"binomial(trials={trials}, prob={prob})", stats.binom(trials, prob)


def fixed(number):
    return number, stats.binom(number, 1)


def likely(law):
    """The counts that matter, and their probabilities."""
    numbers = np.arange(max(law.ppf(1e-15), law.support()[0]), min(law.isf(1e-15) + 8, law.support()[1]) + 1)
    return numbers, law.pmf(numbers) / law.pmf(numbers).sum()


class Reference:
    def __repr__(self):
        return f"{self.loss if isinstance(self.loss, str) else sorted(set(self.loss))} x {self.count}"

    def quantile(self, level, near):
        """The root of the tail, bracketed from the amount `near`."""
        if self.sf(0.0) <= 1 - level + 1e-15 and (near == 0 or self.sf(-1e-300) > 1 - level):
            return 0.0
        gap = 1e-5 * abs(near) or 1e-9
        while not self.sf(near - gap) >= 1 - level >= self.sf(near + gap):
            gap *= 10
        return optimize.brentq(lambda x: self.sf(x) - (1 - level), near - gap, near + gap, xtol=gap / 1e4)

    def tvar(self, level, quantile):
        return quantile + self.excess(quantile) / (1 - level)


def gamma_tail(shape, x):
    """P(G > x) and E max(G - x, 0) for gamma laws of scale 1. A shape of 0 is the constant 0."""
    some, above = np.where(shape > 0, shape, 1), np.maximum(x, 0)
    tail = np.where(shape > 0, special.gammaincc(some, above), x < 0)
    return tail, shape * special.gammaincc(some + 1, above) - x * tail


class Series(Reference):
    """A sum over the number of claims, for a law whose sums stay in its family."""

    def __init__(self, count):
        self.count = count[0]
        self.numbers, self.chances = likely(count[1])

    def _sum(self, x, which):
        centres, spreads = self.place(self.numbers)
        near = np.abs(centres - x) <= 12 * spreads
        far = ~near & (centres > x)
        beyond = self.chances[far] @ (centres[far] - x) if which else self.chances[far].sum()
        return self.chances[near] @ self.terms(self.numbers[near], x)[which] + beyond

    def sf(self, x):
        return self._sum(x, 0)

    def excess(self, x):
        return self._sum(x, 1)


class Gammas(Series):
    def __init__(self, shape, scale, count):
        super().__init__(count)
        self.loss, self.shape, self.scale = f"gamma(shape={shape}, scale={scale})", shape, scale

    def place(self, k):
        return k * self.shape * self.scale, self.scale * np.sqrt(k * self.shape + 50)

    def terms(self, k, x):
        tail, excess = gamma_tail(k * self.shape, x / self.scale)
        return tail, excess * self.scale


class Normals(Series):
    def __init__(self, mean, sd, count):
        super().__init__(count)
        self.loss, self.mean, self.sd = f"normal(mean={mean}, sd={sd})", mean, sd

    def place(self, k):
        return k * self.mean, self.sd * np.sqrt(k)

    def terms(self, k, x):
        spread = self.sd * np.sqrt(k)
        z = (x - k * self.mean) / np.where(k > 0, spread, 1)
        return (k > 0) * special.ndtr(-z), spread * (stats.norm.pdf(z) - z * special.ndtr(-z))


class Amounts(Reference):
    """Observed amounts with a Poisson count: each amount occurs an independent Poisson number of times."""

    def __init__(self, data, mean):
        self.loss, self.count = list(data), poisson(mean)[0]
        totals, chances = np.zeros(1), np.ones(1)
        for amount, times in zip(*np.unique(data, return_counts=True), strict=True):
            numbers, weights = likely(stats.poisson(mean * times / len(data)))
            totals, chances = np.add.outer(totals, numbers * amount).ravel(), np.outer(chances, weights).ravel()
            totals, places = np.unique(totals[chances > 1e-18].round(8), return_inverse=True)
            chances = np.bincount(places, chances[chances > 1e-18])
        self.totals, self.chances = totals, chances

    def sf(self, x):
        return self.chances[self.totals > x + 1e-7].sum()

    def excess(self, x):
        return self.chances @ np.maximum(self.totals - x, 0)

    def quantile(self, level, near=None):
        return self.totals[np.searchsorted(np.cumsum(self.chances), level)]


class Spiked(Reference):
    """A share of the claims cost 1,000 and the others are gamma, with a Poisson count: two independent totals."""

    def __init__(self, share, shape, scale, mean):
        gamma = f"gamma(shape={shape}, scale={scale})"
        self.loss = f"mix(loss1=constant(value=1000), weight1={share}, loss2={gamma}, weight2={1 - share})"
        self.count, self.shape, self.scale = poisson(mean)[0], shape, scale
        self.spikes, self.others = likely(stats.poisson(mean * share)), likely(stats.poisson(mean * (1 - share)))

    def _sum(self, x, which):
        terms = gamma_tail(self.others[0] * self.shape, (x - 1000 * self.spikes[0][:, None]) / self.scale)
        return self.spikes[1] @ terms[which] @ self.others[1]

    def sf(self, x):
        return self._sum(x, 0)

    def excess(self, x):
        return self._sum(x, 1) * self.scale


class Capped(Reference):
    """Unit exponential claims with a limit L. One has the Laplace transform (1 + s exp(-L (1 + s))) / (1 + s), whose
    powers expand into shifted gamma laws."""

    def __init__(self, limit, count):
        self.loss, self.count = f"layer(loss=exponential(mean=1), attachment=0, limit={limit})", count[0]
        terms = [
            (chance * math.comb(n, j) * math.exp(-j * limit) * math.comb(j, i) * (-1) ** i, n - j + i, j * limit)
            for n, chance in zip(map(int, likely(count[1])[0]), likely(count[1])[1], strict=True)
            for j in range(n + 1)
            for i in range(j + 1)
        ]
        self.weights, self.shapes, self.shifts = np.array(terms).T

    def sf(self, x):
        return self.weights @ gamma_tail(self.shapes, x - self.shifts)[0]

    def excess(self, x):
        return self.weights @ gamma_tail(self.shapes, x - self.shifts)[1]


class Lomaxes(Reference):
    """Lomax claims of scale 1 with a Poisson count, by de Hoog's inversion of the Laplace transform."""

    def __init__(self, shape, mean):
        self.loss, self.count, self.shape, self.mean = f"lomax(shape={shape}, scale=1)", poisson(mean)[0], shape, mean

    def _invert(self, x, power):
        def transform(s):
            shift = -(s**self.shape) * mpmath.exp(s) * mpmath.gammainc(1 - self.shape, s)
            return -mpmath.expm1(self.mean * shift) / s**power

        return float(mpmath.invertlaplace(transform, x, method="dehoog", degree=16))

    def sf(self, x):
        return self._invert(x, 1) if x > 0 else 1 - (x == 0) * math.exp(-self.mean)

    def excess(self, x):
        return self.mean / (self.shape - 1) - (self._invert(x, 2) if x else 0) if self.shape > 1 else math.inf

    def quantile(self, level, near):
        """One secant step, as each value of the tail is slow."""
        if level <= math.exp(-self.mean):
            return 0.0
        here, further = self.sf(near), self.sf(near * 1.0001)
        return near * (1 + 1e-4 * (here - (1 - level)) / (here - further))


IRRATIONAL = [1000 * math.pi, 1000 * math.e, 700 * math.sqrt(2)]
NEARLY_ROUND = [1000.0] * 50 + [2000.0] * 30 + [5000.0] * 17 + [1234.56789] * 2 + [777.123456]
WITH_REFUNDS = [-500.0, 0.0, 0.0, 1000.0, 3000.0]
ONE_HUGE = [10.0] * 200 + [25.0] * 100 + [1e9 + 0.123]
