"""The steps of an upload to Moodle, which skips grades silently and shows only a count."""

from .gradebooks import cell
from .uploads import GradeColumn, Upload, counted, listed
from .worksheet import Worksheet

UPLOAD_STEP = (
    "Open the assignment's submissions, in the language in which you downloaded the worksheet. "
    "Choose 'Upload grading worksheet' and upload moodle-worksheet.csv (UTF-8, comma). Always "
    "tick 'Allow updating records that have been modified more recently in Moodle'. Without "
    "it, Moodle may skip a student whose submission somebody has opened. With it, newer "
    "grades are replaced: if anybody has graded in Moodle since the download, first export "
    "again with a fresh worksheet and read the warnings."
)


def count_step(upload: Upload, worksheet: Worksheet, column: GradeColumn) -> str:
    changed, rounded = upload.changed(column)
    step = f"Moodle must then report {counted(len(changed), 'updated grade')}"
    if rounded:
        step += f" (or up to {len(changed) + len(rounded)}, as the worksheet rounds its grades)"
    if worksheet.comments is not None:
        # The worksheet flattens a comment, so it cannot show that one stays the same.
        new = sum(not cell(person.row, worksheet.comments) for person in upload.rows)
        least = f"{new} to " * (new < len(upload.rows))
        step += f" and {least}{counted(len(upload.rows), 'feedback instance')}"
    step += "."
    if not changed:
        step += " The worksheet shows that it already has every grade."
    elif len(changed) < len(upload.rows):
        names = listed([*map(str, changed)], "; ")
        step += f" It does not count those that it already has. The grades change for: {names}."
    return (
        f"{step} If it reports fewer, some were not saved. Download a fresh worksheet, export "
        "again with it as --gradebook, and upload again with the box ticked. If a grade is "
        "still skipped, enter it by hand."
    )


def release_step(worksheet: Worksheet) -> str:
    release = "select the students, choose 'Set marking workflow state' and set 'Released'"
    reveal = "choose 'Reveal student identities'"
    if worksheet.workflow is not None:
        step = f"This assignment has a marking workflow, so {release}."
    else:
        step = f"If the assignment has a marking workflow, {release}."
    if worksheet.name is None:
        step += f" The marking is anonymous, so {reveal}."
    else:
        step += f" If the marking is anonymous, {reveal}."
    return (
        f"Release the grades last, once the count is right. {step} "
        "Until then, such grades reach neither the gradebook nor the students."
    )
