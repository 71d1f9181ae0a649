"""The first stage, which points share, finds the least largest shift and then displacement."""

import io
from dataclasses import dataclass, replace

from headway.models.context import Context
from headway.models.contract import NoSolution, Workers
from headway.models.slots.features.instance import Instance
from headway.models.slots.limits import declared_caps, delay_target, queue_targets
from headway.models.slots.parameters import Limits
from headway.models.slots.schedules import Schedule, broken_connections
from headway.models.slots.search.bisection import search_class
from headway.models.slots.search.cuts import QueueJudge, describe_effort
from headway.models.slots.search.infeasibility import explore_shortfall
from headway.models.slots.search.priorities import earlier_classes
from headway.models.slots.windows import crowds

SEARCH_SHARE = 0.75  # The rest of the time limit is kept to explain a failure.
PRIORITY_SHARE = 0.45  # The earlier priority classes may take this share of the limit.


@dataclass(frozen=True, eq=False)
class Efficient:
    """The most efficient schedule that was found."""

    schedule: Schedule
    bound: float | None  # on its weighted displacement, once its largest shift is proven least
    proven: bool
    judge: QueueJudge | None
    settled: tuple[float, ...] = ()
    """These are the goals that the earlier priority classes reached, which later stages hold."""
    log: str = ""

    @property
    def reach(self) -> int:
        return int(self.schedule.displacements.max())


def prepare(instance: Instance, limits: Limits, workers: Workers) -> Efficient:
    [efficient] = workers.map(_with_its_log, instance, [limits], "efficient schedules")
    return efficient


def find_efficient(instance: Instance, limits: Limits, context: Context) -> Efficient:
    judge, requested = _new_judge(instance, limits), Schedule.requested(instance)
    if _keeps_caps_and_connections(instance, limits, requested):
        if judge is None or judge.worst_share(requested) <= 1:
            return Efficient(requested, 0.0, True, judge)
        judge.nearest = requested

    reaches = range(1, 2 if limits.intervention == "reject" else limits.max_shift_periods + 1)
    none_nearer = not limits.has_queue_targets  # cuts may exclude a schedule that would do
    hurried, first = False, None
    if earlier_classes(instance) and reaches:
        first, is_proven = _settle_priorities(instance, limits, reaches[-1], judge, context)
        none_nearer &= is_proven
        reaches = range(1, first.reach + 1) if first else range(0)
    settled = first.settled if first else ()
    for reach in reaches:
        seconds = SEARCH_SHARE * context.solver.time_limit - context.elapsed_seconds
        if hurried := seconds <= 0:
            break
        context.say(f"Looking for a schedule with no displacement above {reach}.")
        search = search_class(limits)(instance, limits, reach, judge, context, settled)
        search.on_found = lambda found: context.offer(Efficient(found, None, False, judge, settled))
        if first and reach == first.reach:
            result = search.minimise_in_turn(search.efficiency, first.schedule, seconds)
        else:
            result = search.minimise_from_scratch(search.efficiency, seconds)
        if result.schedule is not None:
            bound = search.weighted_bound(result) if none_nearer else None
            return Efficient(result.schedule, bound, none_nearer and result.proven, judge, settled)
        none_nearer &= result.proven
    if first:
        return first
    if limits.has_queue_targets and limits.method == "bisection" and limits.may_change:
        raise NoSolution(
            "No schedule that bisection tried meets the queue targets. Set method to cuts, which "
            "looks further and says what can be reached."
        )
    found = explore_shortfall(instance, limits, judge, context, hurried)
    if isinstance(found, Exception):
        raise found
    context.say("A schedule meets the targets, but time ran out to lessen its displacement.")
    return Efficient(found, None, False, judge)


def _settle_priorities(
    instance: Instance, limits: Limits, reach: int, judge: QueueJudge | None, context: Context
) -> tuple[Efficient | None, bool]:
    """Spare the earlier classes, however far the last must move, and say if that is proven."""
    context.say("Settling the priority classes in order.")
    search = search_class(limits)(instance, limits, reach, judge, context)

    def unfinished(schedule: Schedule) -> Efficient:
        settled = tuple(goal.value(schedule) for goal in search.priorities)
        return Efficient(schedule, None, False, judge, settled)

    search.on_found = lambda found: context.offer(unfinished(found))
    seconds = PRIORITY_SHARE * context.solver.time_limit
    result = search.minimise_from_scratch(search.priorities, seconds)
    return (unfinished(result.schedule) if result.schedule else None), result.proven


def _with_its_log(instance: Instance, limits: Limits, context: Context) -> Efficient:
    """The pipeline keeps only the points' logs, so this one goes along to them."""
    log = context.log = io.StringIO()
    efficient = find_efficient(instance, limits, context)
    context.say(f"The first stage is done. {describe_effort(efficient.judge)}".strip())
    return replace(efficient, log=log.getvalue())


def _new_judge(instance: Instance, limits: Limits) -> QueueJudge | None:
    if instance.capacity is None or (queues := instance.requested_queues) is None:
        return None
    demand, targets = Schedule.requested(instance).demand, queue_targets(instance, limits)
    delay, known = delay_target(instance, limits), {demand.tobytes(): queues}
    return QueueJudge(instance.capacity, targets, delay, demand, queues.room, known)


def _keeps_caps_and_connections(instance: Instance, limits: Limits, requested: Schedule) -> bool:
    connected = limits.intervention == "reject" or broken_connections(instance).empty
    caps = declared_caps(limits)
    is_crowded = any(crowds(instance, reach=0))
    return (
        connected
        and not is_crowded
        and all(cap.loads(requested.demand).max() <= cap.limit for cap in caps)
    )
