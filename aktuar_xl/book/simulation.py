"""A model's distribution for each segment, spread over an executor.

Every segment gets the same seed, and nothing from any other. So its figures are those of IBNR_SIM_TABLE, whoever works
them out and in whatever order.
"""

import contextlib
import dataclasses
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import Executor, as_completed
from typing import TypeAlias

import numpy as np

from aktuar_xl.book.processes import LocalProcesses
from aktuar_xl.book.request import Request
from aktuar_xl.book.segments import Batch, Segments
from aktuar_xl.book.task import Summary, Task, run_task
from aktuar_xl.core.reserving.models.model import ReserveModel, SimulatedModel
from aktuar_xl.core.types import Floats

Progress: TypeAlias = Callable[[int, int], object]

_FEW = 4  # segments, which are done before new processes would have started


def model_figures(
    segments: Segments,
    batches: list[Batch],
    request: Request,
    model: ReserveModel,
    executor: Executor | None,
    progress: Progress | None,
) -> dict[str, Floats]:
    """By heading, a figure for each segment, or NaN. The reasons for those go to `segments`."""
    headings = ["Model IBNR", "Model SE", *(f"Quantile {level!r}" for level in request.levels)]
    figures = np.full((len(headings), segments.count), np.nan)
    tasks = {
        segment: Task(
            model,
            dataclasses.replace(batch.triangle, cumulative=batch.triangle.cumulative[place]),
            None if batch.premiums is None or not request.columns["premium"] else batch.premiums[place],
            request.levels,
            request.n_sims,
            request.seed,
        )
        for batch in batches
        for place, segment in enumerate(batch.members.tolist())
    }
    with contextlib.ExitStack() as stack:
        if executor is None and isinstance(model, SimulatedModel) and len(tasks) > _FEW:
            executor = stack.enter_context(LocalProcesses())
        results = stack.enter_context(contextlib.closing(_results(tasks, executor)))
        for done, (segment, (summary, reason)) in enumerate(results, 1):
            figures[:, segment] = summary
            if reason:
                segments.refuse(np.array([segment]), {0: reason}, "In the model")
            if progress:
                progress(done, len(tasks))
    return dict(zip(headings, figures, strict=True))


def _results(tasks: Mapping[int, Task], executor: Executor | None) -> Generator[tuple[int, Summary], None, None]:
    """As they come. If they are no longer wanted, the tasks that have not started are withdrawn."""
    if executor is None:
        yield from ((segment, run_task(task)) for segment, task in tasks.items())
        return
    futures = {executor.submit(run_task, task): segment for segment, task in tasks.items()}
    try:
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        for future in futures:
            future.cancel()
