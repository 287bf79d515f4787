"""The errors that reach a user."""


class GraderError(Exception):
    """Marking cannot go on, through no fault of a student's. The message says how to fix it.

    >>> grader.check("quadrature", "absent.py")
    Traceback (most recent call last):
    grader.errors.GraderError: ...absent.py...
    """


class SchemeError(GraderError):
    """The marking scheme or its reference solution is at fault.

    >>> grader.Written("Essay", marks=-1)
    Traceback (most recent call last):
    grader.errors.SchemeError: Essay has marks=-1...
    """
