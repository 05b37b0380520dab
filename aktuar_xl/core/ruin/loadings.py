"""The premium loading, which may change at a barrier."""

from dataclasses import dataclass

from aktuar_xl.core.errors import BadInput


@dataclass(frozen=True)
class Loadings:
    """`below` applies while the surplus is under `barrier`, and `above` from it upwards. One loading has barrier 0."""

    below: float
    above: float
    barrier: float

    @classmethod
    def of(cls, theta: float, theta_above: float | None = None, barrier: float | None = None) -> "Loadings":
        if theta_above is None and barrier is None:
            return cls(theta, theta, 0.0)
        if barrier is None:
            raise BadInput("theta_above needs the surplus from which it applies. Give both, or neither.", "barrier")
        if theta_above is None:
            raise BadInput("a barrier needs the loading that applies from it up. Give both, or neither.", "theta_above")
        return cls.of(theta_above) if barrier == 0 or theta == theta_above else cls(theta, theta_above, barrier)

    def beyond(self, floor: float) -> "Loadings":
        """The loadings for the surplus in excess of `floor`, which is not above the barrier."""
        return Loadings.of(self.below, self.above, self.barrier - floor)

    @property
    def floor(self) -> float:
        """The surplus under which ruin is certain: with no premium below the barrier, there is no way back up."""
        return self.barrier if self.below <= -1 else 0.0
