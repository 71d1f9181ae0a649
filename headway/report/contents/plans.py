"""Every plan goes into the page whole, as far as the budget allows. A table is never cut short.

Plans are packed in batches, since neighbours compress well together. What has no room is still
listed, so that the page can say what it lacks.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from headway.report.contents.drawn import Drawer
from headway.report.contents.headings import table_headings, table_values
from headway.report.contents.parcels import Parcels
from headway.report.material import Material
from headway.report.sentences import with_links

MAX_CHARTS = 5_000  # Each takes Plotly several milliseconds to make.
BATCH_PLANS = 100
BATCH_CELLS = 100_000  # A plan's table with more cells than this is large, and is packed last.
SPENT_BYTES = 20_000  # With less room than this, nothing more is tried.

Pack = Callable[[object], int | None]


@dataclass
class _Plan:
    """This is a `PlanContents` of the script's types.d.ts. A parcel of None is one left out."""

    changes: list[dict[str, Any]]
    cautions: list[str]
    tables: dict[str, dict[str, Any]]
    today: dict[str, dict[str, Any]] = field(default_factory=dict)
    charts: dict[str, int] | None = None
    files: list[dict[str, Any]] | None = None
    faults: list[str] = field(default_factory=list)

    @property
    def is_whole(self) -> bool:
        parts = [*self.tables.values(), *self.today.values(), *(self.files or [])]
        has_room = all(part["parcel"] is not None or part.get("rows") == 0 for part in parts)
        return has_room and self.charts is not None and self.files is not None


class PlanPacker:
    """This packs the plans, which it knows by their rows in the results."""

    def __init__(self, material: Material, drawer: Drawer, parcels: Parcels) -> None:
        self._material, self._drawer, self._parcels = material, drawer, parcels
        self._point_ids = {point.point_id for point in material.points}
        self._tables = material.plan_tables
        self.headings = {
            name: table_headings(material, name, table.sample.drop(columns="point_id"))
            for name, table in self._tables.items()
        }
        self._plans: dict[int, _Plan] = {}
        self._charts_drawn = 0
        self._too_large: set[str] = set()

    def add_whole(self, rows: Sequence[int]) -> None:
        """Pack these plans whatever their size."""
        for row in rows:
            self._add_batch([row], self._parcels.add, is_budgeted=False)
            self._add_large(row, self._parcels.add)

    def add(self, rows: Sequence[int]) -> None:
        """Pack these plans in turn, all but their files and large tables."""
        for batch in self._batches([row for row in rows if row not in self._plans]):
            self._add_batch(batch, self._parcels.offer, is_budgeted=True)

    def add_large(self, rows: Sequence[int]) -> None:
        """Pack these plans' files and large tables."""
        for row in rows:
            self._add_large(row, self._parcels.offer)

    def finish(self) -> tuple[list[int | None], int]:
        """Return the parcel that lists each row's plan, and how many plans are not whole."""
        listed: list[int | None] = [None] * len(self._material.points)
        rows = list(self._plans)
        for start in range(0, len(rows), BATCH_PLANS):
            batch = rows[start : start + BATCH_PLANS]
            for row in batch:
                point_id = self._material.points[row].point_id
                self._plans[row].faults = self._drawer.faults.get(point_id, [])
            number = self._parcels.add({row: vars(self._plans[row]) for row in batch})
            for row in batch:
                listed[row] = number
        return listed, sum(not plan.is_whole for plan in self._plans.values())

    def _add_batch(self, batch: list[int], pack: Pack, is_budgeted: bool) -> None:
        has_room = not is_budgeted or self._parcels.room > SPENT_BYTES
        for row in batch:
            self._plans[row] = self._listed(row, pack if has_room else None)
        if not has_room:
            return
        for name in self._tables:
            small = [row for row in batch if 0 < self._cells(name, row) <= BATCH_CELLS]
            self._add_table(name, small, pack)
        self._add_charts(batch, pack, is_budgeted)

    def _listed(self, row: int, pack: Pack | None) -> _Plan:
        point = self._material.points[row]
        briefing, changes = self._drawer.brief(point)
        plan = _Plan(
            changes=changes,
            cautions=[with_links(each, self._point_ids) for each in briefing.cautions],
            tables={
                name: {"rows": self._count_rows(name, row), "parcel": None, "start": 0}
                for name in point.tables
            },
        )
        for name, table in briefing.today.items():
            known = self.headings[name]["columns"] if name in self.headings else []
            if columns := [each for each in known if each["name"] in table]:
                plan.today[name] = {
                    "rows": len(table),
                    "parcel": pack(table_values(table, columns)) if pack else None,
                    "start": 0,
                    "columns": [each["name"] for each in columns],
                }
        return plan

    def _add_table(self, name: str, rows: list[int], pack: Pack) -> None:
        if not rows:
            return
        table = self._tables[name].rows_of(self._material.points[row].point_id for row in rows)
        number, start = pack(table_values(table, self.headings[name]["columns"])), 0
        for row in rows:
            self._plans[row].tables[name].update(parcel=number, start=start)
            start += self._count_rows(name, row)

    def _add_charts(self, batch: list[int], pack: Pack, is_budgeted: bool) -> None:
        drawn = []
        for row in batch:
            if is_budgeted and self._charts_drawn >= MAX_CHARTS:
                break
            drawn.append(self._drawer.charts(self._material.points[row]))
            self._charts_drawn += len(drawn[-1])
        if drawn and (number := pack(drawn)) is not None:
            for place, row in enumerate(batch[: len(drawn)]):
                self._plans[row].charts = {"parcel": number, "place": place}

    def _add_large(self, row: int, pack: Pack) -> None:
        if self._plans[row].files is None:
            self._plans[row].files = [
                {"name": name, "bytes": len(content), "parcel": pack(bytes(content))}
                for name, content in self._drawer.files(self._material.points[row]).items()
            ]
        for name, table in self._plans[row].tables.items():
            is_wanted = table["parcel"] is None and self._cells(name, row) > BATCH_CELLS
            if is_wanted and name not in self._too_large:
                self._add_table(name, [row], pack)
                if table["parcel"] is None:  # The other plans' will be about as large.
                    self._too_large.add(name)

    def _batches(self, rows: Sequence[int]) -> Iterator[list[int]]:
        batch: list[int] = []
        cells = 0
        for row in rows:
            batch.append(row)
            cells += sum(min(self._cells(name, row), BATCH_CELLS) for name in self._tables)
            if len(batch) == BATCH_PLANS or cells >= BATCH_CELLS:
                yield batch
                batch, cells = [], 0
        if batch:
            yield batch

    def _count_rows(self, name: str, row: int) -> int:
        return self._tables[name].count_rows(self._material.points[row].point_id)

    def _cells(self, name: str, row: int) -> int:
        return self._count_rows(name, row) * len(self.headings[name]["columns"])
