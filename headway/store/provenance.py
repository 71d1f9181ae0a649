"""A run's fingerprint and its manifest record what it was made from."""

import json
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any, Literal

from headway import __version__
from headway.cache.digests import digest_value
from headway.data.datasets import Dataset, InputSets, reading_notes
from headway.engine.aggregate import Aggregate
from headway.engine.study.dotted_keys import recorded_value
from headway.engine.study.grid import swept_keys
from headway.engine.study.job import Job
from headway.models.common.labels import parameter_term
from headway.models.contract import Metric
from headway.schemas.manifest import FileRecord, InputRecord, Manifest, ModelRecord
from headway.schemas.ranges import Sample
from headway.schemas.strict import plain
from headway.schemas.text.credentials import redact_values
from headway.store.model_source import source_file

# These run the pipeline and shape no result, so they are recorded but are not in the fingerprint.
PIPELINE_LIBRARIES = ("great-expectations", "prefect")


def fingerprint(job: Job, inputs: InputSets) -> str:
    """Return a digest that is equal for two runs exactly when they would publish the same thing.

    Where the files lie, and the order of the grid, make no difference.
    """
    study = job.study
    return digest_value(
        [__version__, job.code.digest, study.description, plain(study.solver)],
        job.installation.libraries,
        sorted(swept_keys(study)),
        sorted(point.point_id for point in job.points),
        {
            inputs_id: {name: _identity(dataset) for name, dataset in datasets.items()}
            for inputs_id, datasets in inputs.items()
        },
        [plain(gate) for gate in study.gates],
        # Yesterday's copy makes yesterday's results, so a gate would otherwise never see it.
        sorted(
            {
                name
                for datasets in inputs.values()
                for name, dataset in datasets.items()
                if any(file.stand_in for file in dataset.fetched.files)
                and any(gate.refuses_stale(name) for gate in study.gates)
            }
        ),
    )


def seal_of(manifest_json: str | bytes) -> str:
    """Return the digest of all that a manifest says, apart from its `seal`."""
    return digest_value({**json.loads(manifest_json), "seal": None})


def stored_folder(dataset: Dataset) -> str:
    return f"inputs/{dataset.contract.name}-{dataset.digest[:12]}"


def stored_datasets(inputs: InputSets) -> dict[str, Dataset]:
    """Return the distinct input tables, each under the folder that its copy is kept in."""
    return {stored_folder(each): each for tables in inputs.values() for each in tables.values()}


def build_manifest(
    job: Job, inputs: InputSets, found: Aggregate, stage_seconds: Mapping[str, float]
) -> Manifest:
    records = _input_records(inputs)
    estimated = [column for note in found.features.notes for column in note.estimated]
    estimated += [f"{record.name}.{column}" for record in records for column in record.estimated]
    estimated += [
        f"{column} (in {record.lineage['study']})"
        for record in records
        if record.lineage
        for column in record.lineage["estimated"]
    ]
    doubts = [text for record in records for text in (*record.stand_ins, *record.warnings)]
    return Manifest(
        created=datetime.now(UTC).replace(microsecond=0),
        as_of=job.as_of,
        fingerprint=fingerprint(job, inputs),
        study=_resolved_study(job),
        swept=swept_keys(job.study),
        model_sha256=job.code.digest,
        model=_model_record(job, found),
        inputs=records,
        estimated=sorted(set(estimated)),
        notes=[*reading_notes(inputs), *(note.text for note in found.features.notes)],
        warnings=[*dict.fromkeys(doubts), *found.features.warnings],
        study_tables=list(found.study_tables),
        sensitivity=found.sensitivity.record,
        statuses=found.statuses,
        solved_points=found.solved,
        libraries={
            "headway": __version__,
            **job.installation.libraries,
            **{name: version(name) for name in PIPELINE_LIBRARIES},
        },
        stage_seconds={name: round(seconds, 3) for name, seconds in stage_seconds.items()},
    )


def _model_record(job: Job, found: Aggregate) -> ModelRecord:
    model, code = job.model, job.code
    return ModelRecord(
        name=model.name,
        revision=model.revision,
        check="independent" if model.defines("check") else "rebuilt",
        metrics={
            "objective": "recomputed",
            **{metric.name: _standing(metric, found) for metric in found.metrics},
        },
        labels=_labels(job),
        balances=[balance.summary() for balance in found.features.balances],
        incomparable=[*model.scenario_parameters, *model.objective_weights],
        shortfall=model.shortfall,
        entry=f"{code.module}:{code.attribute}" if code.sources else None,
        sources={source.module: source_file(source) for source in code.sources},
    )


def _labels(job: Job) -> dict[str, tuple[str, str]]:
    """The objective is left out where the points do not agree on what it is."""
    objectives = {job.model.objective_for(point.parameters) for point in job.points}
    metrics = [*(objectives if len(objectives) == 1 else ()), *job.model.metrics]
    terms = [parameter_term(job.model.Parameters, key) for key in swept_keys(job.study)]
    labels = {metric.name: (metric.label, metric.unit) for metric in metrics}
    return labels | {term.name: (term.label, term.unit) for term in terms}


def _standing(metric: Metric, found: Aggregate) -> Literal["recomputed", "stated", "simulated"]:
    if metric.simulated:
        return "simulated"
    giving = [each for each in found.outcomes.values() if metric.name in each.metrics]
    is_recomputed = bool(giving) and all(metric.name in each.recomputed for each in giving)
    return "recomputed" if is_recomputed else "stated"


def _identity(dataset: Dataset) -> list[object]:
    fetched = dataset.fetched
    files = [file.sha256 for file in fetched.files]
    return [dataset.digest, files, fetched.spec.synthetic, fetched.spec.inline_expectations]


def _resolved_study(job: Job) -> dict[str, Any]:
    study = job.study
    varied = {key.partition(".")[0] for key in swept_keys(study)}
    shared = {k: v for k, v in plain(job.points[0].parameters).items() if k not in varied}
    axes = study.axes
    return {
        "name": study.name,
        "model": study.model,
        "description": study.description,
        "inputs": {name: spec.recorded() for name, spec in study.inputs.items()},
        "parameters": {k: recorded_value(k, v) for k, v in study.parameters.items()} | shared,
        "sweep": {key: [recorded_value(key, value) for value in axes[key]] for key in axes},
        "cases": [{k: recorded_value(k, v) for k, v in case.items()} for case in study.cases],
        "solver": redact_values(plain(study.solver)),  # An option may be a licence's secret.
        "gates": [plain(gate, exclude_defaults=True) for gate in study.gates],
        **({"sample": _resolved_sample(study.sample)} if study.sample else {}),
    }


def _resolved_sample(sample: Sample) -> dict[str, Any]:
    ranges = {
        key: [recorded_value(key, each) for each in values]
        if isinstance(values, list)
        else plain(values, exclude_defaults=True)
        for key, values in sample.ranges.items()
    }
    return {"method": sample.method, "points": sample.points, "seed": sample.seed, "ranges": ranges}


def _input_records(inputs: InputSets) -> list[InputRecord]:
    records: dict[str, InputRecord] = {}
    for inputs_id, datasets in inputs.items():
        for name, dataset in datasets.items():
            fetched = dataset.fetched
            record = InputRecord(
                name=name,
                spec=fetched.spec.recorded(),
                files=[
                    FileRecord(origin=each.origin, sha256=each.sha256, stand_in=each.stand_in)
                    for each in fetched.files
                ],
                rows=dataset.rows,
                sha256=dataset.digest,
                stored=stored_folder(dataset),
                used_by=[],
                set_aside=dict(dataset.set_aside),
                estimated=list(dataset.estimated),
                notes=list(dataset.notes),
                warnings=list(dataset.warnings),
                synthetic=fetched.spec.synthetic,
                lineage=None if fetched.lineage is None else dict(fetched.lineage),
            )
            key = digest_value(record.stored, record.spec)
            records.setdefault(key, record).used_by.append(inputs_id)
    return list(records.values())
