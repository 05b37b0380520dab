"""Ruin probabilities by methods that share nothing with the product, mostly in high precision."""

import math

import mpmath as mp
import numpy as np
import scipy.integrate


def erlang_text(parts, unit=1.0):
    """The text of a mixture of Erlang laws, given as (weight, shape, scale)."""
    laws = [f"gamma(shape={shape}, scale={scale * unit!r})" for _, shape, scale in parts]
    terms = [f"loss{n}={law}, weight{n}={part[0]!r}" for n, (law, part) in enumerate(zip(laws, parts, strict=True), 1)]
    return f"mix({', '.join(terms)})"


@mp.workdps(60)
def erlang_ruin(u, theta, parts, theta_above=None, barrier=0):
    """Mixed Erlang claims are of phase type, so ruin is a matrix exponential."""
    size = sum(shape for _, shape, _ in parts)
    rates, start, phase = mp.zeros(size), mp.zeros(1, size), 0
    for weight, shape, scale in parts:
        start[phase] = mp.mpf(weight)
        for k in range(phase, phase + shape):
            rates[k, k] = -1 / mp.mpf(scale)
            if k + 1 < phase + shape:
                rates[k, k + 1] = 1 / mp.mpf(scale)
        phase += shape
    ones = mp.ones(size, 1)
    exits, ladder = -rates * ones, -start * rates**-1
    ladder /= (ladder * ones)[0]

    def crossing(loading, depth):
        """The phase in which the surplus first falls by `depth`."""
        first = ladder / (1 + mp.mpf(loading))
        return first * mp.expm((rates + exits * first) * depth)

    if not barrier:
        return float((crossing(theta, u) * ones)[0])
    below, above = mp.mpf(theta) or mp.mpf("1e-30"), mp.mpf(theta_above)
    scale = above / (above + (below - above) * (crossing(below, barrier) * ones)[0])
    if u <= barrier:
        return float(1 - scale * (1 - (crossing(below, u) * ones)[0]))
    # From above, the surplus must first cross the barrier. The rest of that claim ruins it, or lands it at some y.
    first = ladder / (1 + below)
    joint = mp.zeros(2 * size)
    joint[:size, :size], joint[:size, size:], joint[size:, size:] = rates, exits * first, rates + exits * first
    flow = mp.expm(joint * barrier)
    survives = scale * (ones - flow[:size, :size] * ones - flow[:size, size:] * ones)
    return float((crossing(above, mp.mpf(u) - barrier) * (ones - survives))[0])


@mp.workdps(150)
def discrete_ruin(u, theta, amounts, theta_above=None, barrier=0):
    """Equally likely whole amounts, by the alternating finite sum for G. With a barrier, only for u up to it."""
    premium = (1 + mp.mpf(theta)) * sum(amounts) / len(amounts)

    def renewal(x):
        totals, total, count = {0: mp.mpf(1)}, 0, 0
        while totals:
            times = [(p, (mp.mpf(x) - s) / premium) for s, p in totals.items()]
            total += mp.fsum(p * (-t) ** count * mp.exp(t) for p, t in times) / mp.factorial(count)
            following = {}
            for s, p in totals.items():
                for amount in amounts:
                    if s + amount <= x:
                        following[s + amount] = following.get(s + amount, 0) + p / len(amounts)
            totals, count = following, count + 1
        return total / (1 + mp.mpf(theta))

    if not barrier:
        return float(1 - theta * renewal(u))
    return float(1 - theta_above * renewal(u) / (1 + (mp.mpf(theta_above) - theta) * renewal(barrier)))


@mp.workdps(40)
def transform_ruin(u, theta, ladder_transform):
    """By Talbot's inversion of the Pollaczek-Khinchine formula, from E exp(-sL) for the ladder height L."""

    def transform(s):
        ladder = ladder_transform(s)
        return (1 - ladder) / (s * (1 + mp.mpf(theta) - ladder))

    return float(mp.invertlaplace(transform, u, method="talbot"))


def lomax_ladder(shape, scale):
    return lambda s: (mp.mpf(shape) - 1) * mp.exp(s * scale) * mp.expint(shape, s * scale)


def gamma_ladder(shape, scale):
    return lambda s: (1 - (1 + s * scale) ** -mp.mpf(shape)) / (s * shape * scale)


def exponential_finite_ruin(u, theta, time):
    """Unit exponential claims at rate 1, by the classical integral over an angle."""
    rate, time = 1 / (1 + theta), time * (1 + theta)
    root = math.sqrt(rate)

    def integrand(x):
        gap = (1 - root) ** 2 + 4 * root * math.sin(x / 2) ** 2
        phase = u * root * math.sin(x)
        return rate * math.exp(u * (root * math.cos(x) - 1) - time * gap) * 2 * math.sin(phase + x) * math.sin(x) / gap

    points = np.geomspace(1e-7, 3, 40)
    later = scipy.integrate.quad(integrand, 0, math.pi, points=points, limit=2000, epsabs=1e-10)[0] / math.pi
    return (rate * math.exp((rate - 1) * u) if theta > 0 else 1) - later


def whole_finite_ruin(u, theta, amounts, time):
    """Equally likely whole amounts at rate 1: follow the law of the total, and cut it at each whole surplus."""
    premium = (1 + theta) * np.mean(amounts)
    size = math.floor(u + premium * time) + 1
    claim = np.bincount(amounts) / len(amounts)
    moments = np.concatenate([[0], (np.arange(math.floor(u) + 1, size) - u) / premium, [time]])
    alive = np.ones(1)
    for allowed, wait in enumerate(np.diff(moments), math.floor(u) + 1):
        term = alive = np.pad(alive, (0, allowed - alive.size)) * math.exp(-wait)
        for count in range(1, int(25 + 3 * wait)):
            term = np.convolve(term, claim)[:allowed] * wait / count
            alive = alive + term
    return 1 - alive.sum()


def simulated_ruin(u, premium, draw, time, paths, seed=1):
    """The share of paths ruined, and its standard error. Claims arrive at rate 1."""
    rng = np.random.default_rng(seed)
    surplus, clock, ruined = np.full(paths, float(u)), np.zeros(paths), 0
    while surplus.size:
        waits = rng.exponential(size=surplus.size)
        clock += waits
        surplus = surplus + premium * waits - draw(rng, surplus.size)
        ruined += np.sum((surplus < 0) & (clock <= time))
        going = (surplus >= 0) & (clock <= time)
        surplus, clock = surplus[going], clock[going]
    share = ruined / paths
    return share, math.sqrt(share * (1 - share) / paths)


def quadrature_ruin(top, cells, theta, limited_mean, mean, theta_above=None, barrier=0):
    """The renewal equation by the trapezoidal rule on `cells` cells and twice as many, extrapolated. A value a node."""

    def solve(count):
        tail = 1 - limited_mean(np.linspace(0, top, count + 1)) / mean
        halves, last = -np.diff(tail) / 2, round(barrier / top * count)
        weights = np.append(halves, 0) + np.append(0, halves)

        def extend(values, source, loading, first, stop):
            for k in range(first, stop):
                earlier = weights[1:k] @ values[k - 1 : 0 : -1] + halves[k - 1] * values[0]
                values[k] = (source[k] + earlier) / (1 + loading - halves[0])
            return values

        above = theta_above if barrier else theta
        renewal = extend(np.full(count + 1, 1 / (1 + theta)), np.ones(count + 1), theta, 1, last + 1)
        return extend(1 - above * renewal / (1 + (above - theta) * renewal[last]), tail, above, last + 1, count + 1)

    return (4 * solve(2 * cells)[::2] - solve(cells)) / 3


def integrated(sf):
    """E min(X, x) on a grid from 0, by Gauss's rule in each cell."""
    points, weights = np.polynomial.legendre.leggauss(12)

    def limited_mean(x):
        halves = np.diff(x) / 2
        return np.append(0, np.cumsum(halves * (sf(x[:-1, None] + halves[:, None] * (1 + points)) @ weights)))

    return limited_mean
