"""A model that misbehaves to order: the least whole number that is at least `number`."""

import os
import signal
import time
from pathlib import Path

import pandas as pd
import pyomo.environ as pyo

from headway.models.contract import Audit, Infeasible, Metric, Model, Plan, Preparation
from headway.models.solver import optimise
from headway.schemas.strict import Strict
from headway.schemas.tables import Column, Table

NAME = "tests.toy.model:MODEL"


class Shared(Strict):
    journal: str | None = None
    """A folder that gets a line for each solve or preparation that starts."""
    stage: str = ""


class Parameters(Shared):
    number: float = 0
    does: str = "solve"
    label: str = ""
    seconds: float = 0
    rounds: int = 0


def note(journal, name):
    if not journal:
        return 0
    with Path(journal, name).open("a") as file:
        file.write(f"{os.getpid()}\n")
    return len(Path(journal, name).read_text().split())


def features(tables, parameters):
    return float(tables["prices"]["price"].sum().compute())


def prepare(price, parameters, workers):
    return (
        workers.map(first_stage, price, [parameters], "first stage")[0] if parameters.stage else 0
    )


def first_stage(price, parameters, context):
    note(parameters.journal, f"stage-{parameters.stage}")
    if parameters.stage == "impossible":
        raise Infeasible("The first stage has no answer.")
    return len(parameters.stage)


def formulate(price, parameters, context):
    model = pyo.ConcreteModel()
    model.amount = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.enough = pyo.Constraint(expr=model.amount >= parameters.number)
    model.cost = pyo.Objective(expr=price * model.amount)
    return model


def work(rounds):
    """A fixed amount of computing, so that sharing a core slows it as it would a solver."""
    return sum(sum(range(100_000)) for _ in range(rounds))


def solve(price, parameters, context):
    tries = note(parameters.journal, f"solve-{parameters.number:g}")
    model = formulate(price, parameters, context)
    solution = optimise(model, context)
    amount = model.amount.value - (parameters.does == "cheat")
    table = pd.DataFrame({"price": [float(amount)], "label": [parameters.label]})
    metrics = {"spare": amount - parameters.number, "prepared": context.prepared}
    plan = Plan({"prices": table}, price * amount, metrics, solution.bound)
    work(parameters.rounds)
    time.sleep(parameters.seconds)
    match parameters.does:
        case "raise":
            raise ZeroDivisionError("on purpose")
        case "refuse":
            raise Infeasible("Too much was asked.")
        case "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        case "kill_worker" | "kill_worker_once" if parameters.does == "kill_worker" or tries == 1:
            os.kill(os.getppid(), signal.SIGKILL)
            time.sleep(600)
        case "hang_with_plan":
            context.offer(Plan(plan.tables, plan.objective, metrics))
            time.sleep(600)
        case "hang" | "hang_once" if parameters.does == "hang" or tries == 1:
            time.sleep(600)
    return plan


def check(price, parameters, tables):
    amount = tables["prices"]["price"].item()
    return Audit(price * amount, ["it is too little"] if amount < parameters.number else [])


PRICE = Column("price", "number", "A price.", minimum=0)
MODEL = Model(
    name="toy",
    question="How many?",
    inputs=(Table("prices", "Summed.", (PRICE,)),),
    outputs=(Table("prices", "The amount.", (PRICE, Column("label", "text", "As given."))),),
    parameters=Parameters,
    feature_parameters=Strict,
    objective=Metric("objective", "Cost", "dollars"),
    metrics=(Metric("spare", "Spare", better="higher"), Metric("prepared", "Prepared")),
    trade_off=("spare", "objective"),
    features=features,
    prepare=Preparation(Shared, prepare),
    solve=solve,
    formulate=formulate,
    check=check,
    figures=lambda point: [],
)
