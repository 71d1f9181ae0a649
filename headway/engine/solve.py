"""Points are prepared, solved and checked here, whether for a study or for `headway.solve`."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from headway.engine.execution.executor import Attempt, Call, Executor
from headway.engine.features import Instances, shared_key
from headway.engine.gathering.spool import Spool
from headway.engine.outcomes import Outcome, without_plan
from headway.engine.point_cache import PointCache
from headway.engine.point_calls import check_point, solve_point
from headway.engine.study.grid import Point
from headway.models.interface import Model
from headway.schemas.errors import HeadwayError
from headway.schemas.strict import narrow


def solve_points(
    model: Model,
    points: Sequence[Point],
    instances: Instances,
    executor: Executor,
    cache: PointCache,
) -> dict[str, Outcome]:
    """Return each point's outcome by its id. Only those that the cache lacks are solved."""
    spool = Spool()
    outcomes = {p.point_id: spool.lighten(found) for p in points if (found := cache.outcome(p))}
    missing = [point for point in points if point.point_id not in outcomes]
    prepared = _prepare(model, missing, instances, executor, cache)
    with executor.observer.bar("points", len(missing)) as advance:
        for point, outcome in _solve(model, missing, instances, prepared, executor):
            cache.keep_outcome(point, outcome)
            outcomes[point.point_id] = spool.lighten(outcome)
            advance(1)
    return outcomes


def _prepare(
    model: Model,
    points: Sequence[Point],
    instances: Instances,
    executor: Executor,
    cache: PointCache,
) -> dict[str, object]:
    """Return each point's prepared value, or the exception that preparing it raised."""
    if not model.defines("prepare"):
        return {point.point_id: None for point in points}

    def prepare(point: Point) -> object:
        if (found := cache.prepared(point)) is not None:
            return found
        parameters = narrow(point.parameters, model.prepare_parameters)
        try:
            value = model.prepare(instances[point.point_id], parameters, executor)
        except HeadwayError:
            raise
        except executor.contained as error:
            return error
        cache.keep_prepared(point, value)
        return value

    parts = (model.feature_parameters, model.prepare_parameters)
    keys = {point.point_id: shared_key(point, *parts) for point in points}
    distinct = {keys[point.point_id]: point for point in points}
    pool = ThreadPoolExecutor(executor.slots() if len(distinct) > 1 else 1)
    try:
        spread = pool.map if len(distinct) > 1 else map
        values = dict(zip(distinct, spread(prepare, distinct.values()), strict=True))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # Ctrl-C need not wait for the threads.
    return {point_id: values[key] for point_id, key in keys.items()}


def _solve(
    model: Model,
    points: Sequence[Point],
    instances: Instances,
    prepared: Mapping[str, object],
    executor: Executor,
) -> Iterator[tuple[Point, Outcome]]:
    ready, calls = [], []
    for point in points:
        if isinstance(value := prepared[point.point_id], Exception):
            yield point, without_plan(value)
        else:
            ready.append(point)
            calls.append(Call((model, instances[point.point_id], value), point.parameters))
    for index, attempt in executor.run(solve_point, calls, "solve", review=check_point):
        yield ready[index], _outcome(attempt)


def _outcome(attempt: Attempt[Outcome]) -> Outcome:
    outcome = without_plan(attempt.failure) if attempt.failure else attempt.result()
    stopped = "Stopped at the deadline with its best plan so far."
    if attempt.overran and outcome.objective is not None:
        outcome = replace(outcome, message=f"{stopped} {outcome.message}".strip())
    return replace(
        outcome,
        build_seconds=attempt.build_seconds,
        solve_seconds=max(0.0, attempt.seconds - attempt.build_seconds),
        log=attempt.log,
    )
