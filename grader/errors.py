"""The errors that reach a user."""


class GraderError(Exception):
    """Marking cannot go on, through no fault of a student's. The message gives the mend."""


class SchemeError(GraderError):
    """The marking scheme or its reference solution is at fault."""
