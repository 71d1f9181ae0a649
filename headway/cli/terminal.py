"""Stages and progress bars are shown on the terminal."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from rich import progress
from rich.console import Console

from headway.cli.plain_text import visible
from headway.observer import Observer

LINE_SECONDS = 15  # Where there is no terminal to redraw, progress lines are this far apart.


class Terminal(Observer):
    def __init__(self, console: Console) -> None:
        self._console = console
        self._bars = progress.Progress(
            progress.TextColumn("  {task.description:<10}", markup=False),
            progress.BarColumn(),
            progress.TextColumn("{task.fields[count]}"),
            progress.TimeElapsedColumn(),
            progress.TimeRemainingColumn(),
            console=console,
            transient=True,
            refresh_per_second=4,
            disable=not console.is_terminal,
        )

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        began = time.monotonic()
        task = self._bars.add_task(name, total=None, count="")
        if self._console.is_terminal:
            self._bars.live.start()
        try:
            yield
        finally:
            self._bars.remove_task(task)
            self._bars.live.stop()
        self._console.print(f"  {name:<10} {time.monotonic() - began:6.1f} s", style="dim")

    @contextmanager
    def bar(self, label: str, total: int | None) -> Iterator[Callable[[int], None]]:
        task = self._bars.add_task(visible(label), total=total, count="", printed=time.monotonic())
        try:
            yield partial(self._advance, next(t for t in self._bars.tasks if t.id == task))
        finally:
            self._bars.remove_task(task)

    def say(self, text: str) -> None:
        self._console.print(f"  {visible(text)}", style="dim")

    def warn(self, text: str) -> None:
        self._console.print(f"Warning: {visible(text)}", style="yellow")

    def _advance(self, task: progress.Task, amount: int) -> None:
        count = f"{task.completed + amount:,.0f}" + (f" of {task.total:,.0f}" if task.total else "")
        self._bars.update(task.id, advance=amount, count=count)
        if self._console.is_terminal or time.monotonic() - task.fields["printed"] < LINE_SECONDS:
            return
        task.fields["printed"] = time.monotonic()
        left = f", about {task.time_remaining:.0f} s left" if task.time_remaining else ""
        self._console.print(f"  {task.description:<10} {count}{left}")
