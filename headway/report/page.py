"""The report is one page of HTML, with its scripts, styles and data inside it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from plotly.offline import get_plotlyjs

from headway.engine.study.grid import as_cell
from headway.models.common.labels import Term, name_values, parameter_term
from headway.report.contents import gather, plans
from headway.report.contents.gather import Contents, gather_contents
from headway.report.contents.headings import metric_heading
from headway.report.contents.parcels import pack
from headway.report.material import Material
from headway.report.sensitivity import lay_out_importances
from headway.report.sentences import with_links
from headway.report.templates import fill_template, import_map
from headway.schemas.manifest import Manifest

MOST_PROBLEMS = 5  # The results list every point's own message.


@dataclass(frozen=True)
class Report:
    """A report whose slow part is done. Its manifest can still gain a name and a verdict."""

    material: Material
    contents: Contents

    @classmethod
    def of(cls, material: Material, asked: Sequence[str] = ()) -> "Report":
        """The `asked` points are whole at any size, and the page opens on the first."""
        return cls(material, gather_contents(material, asked))

    @property
    def faults(self) -> list[str]:
        """Say what the model could not draw. Of the faults in single plans, this has the first."""
        return [*self.contents.study_faults, *self.contents.plan_faults[:1]]

    def html(self, manifest: Manifest) -> str:
        material, findings = replace(self.material, manifest=manifest), self.contents.findings
        point_ids = {point.point_id for point in material.points}
        unplanned = material.results[material.results["objective"].isna()]
        problems = Counter(zip(unplanned["status"], unplanned["message"], strict=True))
        labels = {each.name: metric_heading(material, each)["label"] for each in material.metrics}
        return fill_template(
            "report.html",
            manifest=manifest,
            model=material.model,
            contents=self.contents,
            sentences=[with_links(each, point_ids) for each in findings.sentences],
            importances=lay_out_importances(material),
            cautions=[with_links(each, point_ids) for each in findings.cautions],
            problems=problems.most_common(MOST_PROBLEMS),
            more_problems=len(problems) > MOST_PROBLEMS,
            metric_labels={"objective": "The objective", **labels},
            parameters=list(_fixed_parameters(material)),
            checks=material.checks,
            most_megabytes=gather.MAX_PACKED_BYTES / 1e6,
            most_charts=plans.MAX_CHARTS,
            plotly=_packed_plotly(),
            import_map=import_map(),
        )


def _fixed_parameters(material: Material) -> Iterator[tuple[Term, str]]:
    for key, value in material.manifest.study.get("parameters", {}).items():
        if value is not None and key not in material.manifest.swept:
            term, cell = parameter_term(material.model.Parameters, key), as_cell(value)
            yield term, name_values(term, [cell])[cell]


@cache
def _packed_plotly() -> str:
    return pack(get_plotlyjs().encode())
