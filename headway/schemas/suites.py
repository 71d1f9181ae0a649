"""A table contract as Great Expectations checks, each with the words for a row that fails it."""

from collections.abc import Iterator
from dataclasses import dataclass

from great_expectations import expectations as gxe
from great_expectations.expectations.expectation import Expectation

from headway.schemas.tables import Column, Rule, Table


@dataclass(frozen=True)
class Check:
    columns: tuple[str, ...]
    requirement: str  # completes "COLUMN must ..."
    expectation: Expectation


def checks_for(table: Table) -> Iterator[Check]:
    """A rule is checked through a column of its verdicts, named by `rule_column`."""
    for column in table.columns:
        yield from _column_checks(column)
    if len(table.key) == 1:
        unique = gxe.ExpectColumnValuesToBeUnique(column=table.key[0])
        yield Check(table.key, "not repeat", unique)
    elif table.key:
        yield Check(
            table.key, "not repeat", gxe.ExpectCompoundColumnsToBeUnique(column_list=list(table.key))
        )
    for rule in table.rules:
        holds = gxe.ExpectColumnValuesToBeInSet(column=rule_column(rule), value_set=[True])
        yield Check((rule.column,), rule.requirement, holds)


def rule_column(rule: Rule) -> str:
    return f"{rule.column} must {rule.requirement}"


def _column_checks(column: Column) -> Iterator[Check]:
    name = column.name
    if column.filled:
        yield Check((name,), "have a value", gxe.ExpectColumnValuesToNotBeNull(column=name))
    if column.choices:
        chosen = gxe.ExpectColumnValuesToBeInSet(column=name, value_set=list(column.choices))
        yield Check((name,), f"be {column.allowed}", chosen)
    elif column.allowed:
        between = gxe.ExpectColumnValuesToBeBetween(
            column=name,
            min_value=column.minimum if column.above is None else column.above,
            strict_min=column.above is not None,
            max_value=column.maximum,
        )
        yield Check((name,), f"be {column.allowed}", between)
