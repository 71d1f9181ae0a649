"""Routes as text: `R-A-B-R`. A stop whose own name has a hyphen is put in quotes."""

import csv
import io
from collections.abc import Sequence


def route_name(stops: Sequence[str]) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter="-").writerow(stops)
    return text.getvalue().removesuffix("\r\n")


def route_stops(name: str) -> list[str]:
    return [stop.strip() for stop in next(csv.reader([name], delimiter="-"))]
