"""Gives a results folder's marks and reports to a platform's export."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import GraderError
from ..model.result import Result
from ..platforms.export import Exported, ExportRecord, export_marks
from ..reports.text import format_result
from .folder import ResultsFolder
from .publishing import Publisher, awaits_marking


def export_folder(path: Path, **export: Any) -> Exported:
    """Take up what people have entered since the last run, and write the platform's files."""
    folder = ResultsFolder(path)
    # Decisions wait, so that every report agrees with its mark.
    with folder.running(), folder.writing_pages(), folder.deciding():
        manifest = folder.finished_manifest()
        cohort = Publisher(folder, manifest).finish()
        for result in filter(awaits_marking, cohort.results):
            raise GraderError(
                f"{folder.decisions.name} names other work to mark for {result.student}: "
                "run `femgrade grade` again first."
            )

        def exported(result: Result) -> ExportRecord:
            report = folder.file("feedback", result.student)
            return ExportRecord(
                result,
                manifest.students[result.student].identity,
                lambda: report.read_text("utf-8"),
                lambda: format_result(replace(result.for_student(), protection="")),
            )

        return export_marks(
            [exported(result) for result in cohort.results],
            source_platform=manifest.platform,
            stranded=cohort.stranded,
            **export,
        )
