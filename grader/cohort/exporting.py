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
from .summary import Cohort


def export_folder(path: Path, **export: Any) -> Exported:
    """Take up what people have entered since the last run, and write the platform's files."""
    folder = ResultsFolder(path)
    # Decisions wait, so that every report agrees with its mark.
    with folder.running(), folder.writing_pages(), folder.deciding():
        platform, records, cohort = current_marks(folder)
        return export_marks(
            records,
            source_platform=platform,
            stranded=cohort.stranded,
            strays=cohort.strays,
            **export,
        )


def current_marks(folder: ResultsFolder) -> tuple[str, list[ExportRecord], Cohort]:
    """With the platform that the work came from. Hold all locks until the reports are read."""
    manifest = folder.finished_manifest()
    cohort = Publisher(folder, manifest).finish()
    for result in filter(awaits_marking, cohort.results):
        raise GraderError(
            f"{folder.decisions.name} names a different file or function to mark for "
            f"{result.student}: run `femgrade grade` again first."
        )

    def exported(result: Result) -> ExportRecord:
        report = folder.file("feedback", result.student)
        return ExportRecord(
            result,
            manifest.students[result.student].identity,
            lambda: report.read_text("utf-8"),
            lambda: format_result(replace(result.for_student(), protection="")),
        )

    return manifest.platform, [exported(result) for result in cohort.results], cohort
