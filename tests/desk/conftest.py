import shutil

import pytest
from cohort.conftest import lasting_sandboxes, shared_sandboxes  # noqa: F401
from desk.course import Person, write_course
from jinja2 import FileSystemBytecodeCache
from reports.conftest import browser  # noqa: F401

from grader import grade
from grader.desk.app import create_app
from grader.desk.desk import Desk


@pytest.fixture(scope="session")
def graded(tmp_path_factory):
    home = write_course(tmp_path_factory.mktemp("course"))
    grade(home / "lab", home / "work", out=home / "out", seed=0)
    return home


@pytest.fixture
def out(graded, tmp_path):
    return shutil.copytree(graded, tmp_path / "course") / "out"


@pytest.fixture(scope="session")
def compiled_templates(tmp_path_factory):
    return FileSystemBytecodeCache(str(tmp_path_factory.mktemp("templates")))


@pytest.fixture
def app(out, compiled_templates):
    app = create_app(Desk(out), "secret")
    app.jinja_env.bytecode_cache = compiled_templates
    app.testing = True
    return app


@pytest.fixture
def ann(app):
    return Person(app, "Ann")


@pytest.fixture
def bob(app):
    return Person(app, "Bob")
