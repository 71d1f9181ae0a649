"""Each of an input's files is converted once, with its wrong rows refused or set aside."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from headway.cache.digests import digest_headway, digest_value
from headway.cache.folders import ResultCache
from headway.data.datasets import Dataset, Fetched, File, Piece
from headway.data.fetching.frames import DATAFRAME, load_frame
from headway.data.reading.airports import Airports
from headway.data.reading.contracts import complete, reject_breaches, repeat_requirement
from headway.data.reading.formats.detection import read_cells, table_members
from headway.data.reading.layout import Layout
from headway.data.reading.own_tables import read_own_frame, read_own_table
from headway.data.reading.partitions import (
    is_intact,
    read_partition,
    repeated_across,
    write_partitions,
)
from headway.data.reading.rows import Rows, Tally
from headway.data.sources.contract import AnySource, Request
from headway.data.sources.registry import resolve
from headway.schemas.errors import InputError
from headway.schemas.tables import Table
from headway.threads import each_in_threads

# Files that convert side by side cannot know each other's length, so each has a range of numbers.
ROWS_PER_FILE = 100_000_000
LIBRARIES = ("airportsdata", "great-expectations", "pandas", "pyarrow", "tzdata")


@dataclass(frozen=True)
class Part:
    """Rows that have been written, and what there is to say about them."""

    piece: Piece
    partitions: tuple[Path, ...]
    rows: int
    tally: Tally
    notes: tuple[str, ...]
    estimated: tuple[str, ...]


def ingest(fetched: Fetched, contract: Table, airports: Airports) -> Dataset:
    source, options = resolve(fetched.spec, contract.name)
    apart = source is not None and source.file_by_file
    groups = [(file,) for file in fetched.files] if apart else [fetched.files]
    in_memory = fetched.spec.source == DATAFRAME
    convert = partial(_convert_once, source, options, contract, airports, in_memory)
    offsets = range(0, len(groups) * ROWS_PER_FILE, ROWS_PER_FILE)
    # The files are on this machine only, so its own threads do the work, whatever cluster there is.
    converted = each_in_threads(
        lambda pair: convert(*pair), list(zip(groups, offsets, strict=True)), _threads()
    )
    parts = [part for each in converted for part in each]
    if source and contract.key:
        parts = list(_without_repeats(parts, contract))
    filled = [part for part in parts if part.rows] or parts[:1]
    tally = sum((part.tally for part in parts), Tally())
    notes = [*(file.note for file in fetched.files), *(n for part in parts for n in part.notes)]
    dataset = Dataset(
        contract,
        fetched,
        partitions=tuple(partition for part in filled for partition in part.partitions),
        rows=sum(part.rows for part in parts),
        set_aside=dict(tally.counts),
        estimated=tuple(dict.fromkeys(name for part in parts for name in part.estimated)),
        validation={"set_aside": dict(tally.places)} if tally.counts else {},
        notes=tuple(dict.fromkeys(f"{contract.name}: {note}" for note in notes if note)),
        pieces=tuple(part.piece for part in filled),
    )
    if source:
        _check_selection(dataset, tally, options)
    return dataset


def digest_contract(contract: Table) -> str:
    """Return a digest of a contract together with the code and libraries that apply it."""
    rules = [(rule.column, rule.requirement) for rule in contract.rules]
    shape = repr(replace(contract, rules=()))
    return digest_value(shape, rules, digest_headway(), [version(name) for name in LIBRARIES])


def _threads() -> int:
    """Half the cores: each thread holds a whole file, so memory is the scarcer thing."""
    return min(4, max(1, (os.cpu_count() or 1) // 2))


def _convert_once(
    source: AnySource | None,
    options: Any,
    contract: Table,
    airports: Airports,
    in_memory: bool,
    files: Sequence[File],
    offset: int,
) -> list[Part]:
    own = None if airports.own is None else airports.own.to_csv()
    reading = [source and source.name, options.model_dump(mode="json"), own, offset]
    key = digest_value(reading, [(f.origin, f.sha256) for f in files], digest_contract(contract))
    cache = ResultCache[list[Part]]()
    parts = cache.get(key)
    if parts is None or not all(is_intact(each) for part in parts for each in part.partitions):
        chunks: Iterable[Rows]
        if in_memory:
            frames = ((load_frame(file), file.origin) for file in files)
            chunks = (read_own_frame(*each, contract, options, airports) for each in frames)
        elif source is None:
            chunks = _own_rows(files, options, contract, airports)
        else:
            chunks = _public_rows(source, Request(files, options, contract, airports))
        parts = list(_write(chunks, offset))
        cache.put(key, parts)
    return parts


def _own_rows(
    files: Sequence[File], layout: Layout, contract: Table, airports: Airports
) -> Iterator[Rows]:
    members = [each for file in files for each in table_members(file, contract.name, layout.member)]
    for member in members:
        read = partial(read_cells, member, table=contract.name)
        yield read_own_table(read, contract, layout, airports, is_alone=len(members) == 1)


def _public_rows(source: AnySource, request: Request[Any]) -> Iterator[Rows]:
    contract, hour = request.contract, getattr(request.options, "repeated_hour", None)
    for rows in source.readers[contract.name](request):
        rows = reject_breaches(complete(rows, contract, request.airports, hour), contract)
        frame, tally = rows.sift()
        rows = replace(rows, frame=frame, faults=(), tally=tally)
        yield rows


def _write(chunks: Iterable[Rows], offset: int) -> Iterator[Part]:
    for rows in chunks:
        frame = rows.frame.set_axis(rows.frame.index.astype("int64") + offset)
        piece = Piece(rows.origin, offset, rows.headers)
        tally = rows.tally or Tally()
        yield Part(piece, write_partitions(frame), len(frame), tally, rows.notes, rows.estimated)
        offset = int(frame.index.max()) if len(frame) else offset


def _without_repeats(parts: Sequence[Part], contract: Table) -> Iterator[Part]:
    """Set aside the rows that an earlier file had too, as when downloads overlap."""
    repeats = repeated_across([each for part in parts for each in part.partitions], contract.key)
    for part in parts:
        for partition in part.partitions:
            if len(numbers := next(repeats).index):
                part = _dropping(part, partition, numbers, contract)
        yield part


def _dropping(part: Part, partition: Path, numbers: Any, contract: Table) -> Part:
    frame = read_partition(partition)
    repeated = Rows(frame.loc[numbers].set_axis(numbers - part.piece.offset), part.piece.origin)
    everyone = repeated.frame.index.notna()
    _, tally = repeated.rejecting(everyone, contract.key[0], repeat_requirement(contract)).sift()
    (rest,) = write_partitions(frame.drop(numbers))
    return replace(
        part,
        partitions=tuple(rest if each == partition else each for each in part.partitions),
        rows=part.rows - len(numbers),
        tally=part.tally + replace(tally, seen=0),
    )


def _check_selection(dataset: Dataset, tally: Tally, options: Any) -> None:
    if not tally.seen and (dataset.contract.required or not dataset.partitions):
        chosen = ", ".join(f"{k}: {v}" for k, v in dataset.fetched.spec.options.items())
        raise InputError(f"{dataset.origin}: it has no rows{f' with {chosen}' if chosen else ''}.")
    wrong = sum(tally.counts.values())
    if wrong > options.max_set_aside * tally.seen:
        reasons = (
            f"\n  {count:,} where {reason} (first: {tally.places[reason][0]})"
            for reason, count in tally.counts.items()
        )
        raise InputError(
            f"{dataset.origin}: {wrong:,} of {tally.seen:,} rows ({wrong / tally.seen:.1%}) are "
            f"wrong, and at most {options.max_set_aside:.1%} may be set aside. To go on without "
            f"them, raise `max_set_aside` on the input.{''.join(reasons)}"
        )
