from benchmarks.page import with_benchmark
from benchmarks.rows import Headline, Row
from scripts.write_reference import table_rows


def summary(page):
    return table_rows(page.partition("\n## ")[0])


def test_two_benchmarks_share_a_models_row_and_a_miss_is_shown():
    met, missed = (Row(instance="a day", target="1 s", met=each) for each in (True, False))
    page = with_benchmark("# Figures\n", "bus_day", "How.", [met, Headline("bus", time="9 s")])
    page = with_benchmark(page, "bus_rival", "How.", [missed, Headline("bus", baseline="2 times")])
    (row,) = summary(page)
    assert list(filter(None, row)) == [
        *("`bus`", "9 s", "2 times"),
        "1 of 2 met. **Missed** in [bus_rival](#bus_rival)",
    ]

    page = with_benchmark(page, "bus_rival", "How.", [met, Headline("bus", baseline="60 times")])
    assert list(filter(None, summary(page)[0])) == ["`bus`", "9 s", "60 times", "2 of 2 met"]
    assert page.count("## bus_rival") == 1
    assert page.startswith("# Figures\n\n| Model")
