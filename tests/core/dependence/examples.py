"""Awkward margins, and copulas from all over their families."""

from hypothesis import strategies as st

WEIBULL = "weibull(shape=2, scale=1.2)"
EXPONENTIAL = "exponential(mean=3)"
LOSSES = [
    WEIBULL,
    "lomax(shape=0.6, scale=1)",
    "normal(mean=-2, sd=1)",
    "layer(loss=lomax(shape=1.5, scale=1), attachment=1, limit=5)",
    "mix(loss1=constant(value=0), weight1=0.5, loss2=exponential(mean=1), weight2=0.48, "
    "loss3=pareto1(shape=2, minimum=9), weight3=0.02)",
    "lognormal(mu=0, sigma=2)",
    "mix(loss1=normal(mean=1, sd=0.3), weight1=0.98, loss2=normal(mean=4, sd=0.3), weight2=0.02)",
    EXPONENTIAL,
    "constant(value=2)",
]

losses = st.sampled_from(LOSSES) | st.lists(st.integers(-5, 30), min_size=2, max_size=12)
levels = st.sampled_from([0.0123, 0.4321, 0.9712, 0.9951])
copulas = st.sampled_from(["independence", "countermonotonic", "comonotonic"]) | st.builds(
    str.format,
    st.sampled_from(["clayton(tau={0})", "frank(tau={0})", "gaussian(tau={0})", "t(tau={0}, df=3)", "gumbel(tau={1})"]),
    st.floats(-0.99, 0.99),
    st.floats(0, 0.999),
)
