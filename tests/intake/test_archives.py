import gzip
import io
import stat
import struct
import tarfile
import tracemalloc
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from intake_samples import STARTER, WORK, read, seeded, tarred, zipped

from grader.intake.archives import entry_name, is_junk, unpack
from grader.intake.refusal import Refused
from grader.limits import MEGABYTE, Limits

METHODS = [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
PACKERS = [
    *(("a.zip", lambda files, method=method: zipped(files, method)) for method in METHODS),
    ("a.tar", lambda files: tarred(files, "")),
    ("a.tar.gz", tarred),
    ("a.tar (1).gz", tarred),
    ("a.tar.bz2", lambda files: tarred(files, "bz2")),
    ("a.TXZ", lambda files: tarred(files, "xz")),
    ("upload", zipped),
    ("really-a-tar.zip", tarred),
]
GOOD = {"DEtools.py": WORK}


def patched(archive, offset, layout, value):
    """Change a field of the last entry in a zip's directory."""
    changed = bytearray(archive)
    struct.pack_into(layout, changed, archive.rindex(b"PK\x01\x02") + offset, value)
    return bytes(changed)


def zip_link():
    info = zipfile.ZipInfo("link.py")
    info.external_attr = (stat.S_IFLNK | 0o777) << 16
    return zipped({info: "elsewhere", **GOOD})


def tar_with(kind):
    info = tarfile.TarInfo("odd.py")
    info.type, info.linkname = kind, "elsewhere"
    return tarred({info: "", **GOOD})


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)} if depth > 1 else GOOD)


@pytest.mark.parametrize(("name", "pack"), PACKERS)
def test_work_is_found_among_junk(name, pack):
    junk = [
        "__MACOSX/w/._DEtools.py",
        "w/.ipynb_checkpoints/DEtools.py",
        "e/pyvenv.cfg",
        "e/bin/x.py",
    ]
    found = read({name: pack({"./w/DEtools.py": WORK, **dict.fromkeys(junk, "def Mass(): 1/0")})})
    assert [(s.path, s.cells[0].text) for s in found.main] == [(f"{name}/w/DEtools.py", WORK)]
    assert (found.review, found.helpers, dict(found.data)) == ((), (), {})


def test_archives_nest_up_to_the_limit():
    assert read({"a.tgz": tarred({"b.zip": nested(3)})}).main[0].cells[0].text == WORK


@pytest.mark.parametrize(
    ("raw", "name"),
    [
        ("Zoë/数.py".encode(), "Zoë/数.py"),
        ("Zoe\u0308.py".encode(), "Zoë.py"),
        ("Zoë\\a.py".encode("cp437"), "Zoë/a.py"),
    ],
)
def test_names_without_the_utf8_flag(raw, name):
    archive = zipped({"Q" * len(raw): ""}).replace(b"Q" * len(raw), raw)
    assert entry_name(zipfile.ZipFile(io.BytesIO(archive)).infolist()[0]) == name


def test_a_unicode_name_beside_a_legacy_one_is_preferred():
    info = zipfile.ZipInfo("__.py")
    info.extra = struct.pack("<HHBI", 0x7075, 11, 1, 0) + "数.py".encode()
    assert entry_name(info) == "数.py"


def test_a_students_folder_is_not_junk():
    assert not any(map(is_junk, [". One_1_assignsubmission_file/a.py", "Venv One/a.py", "../a"]))


@pytest.mark.parametrize(
    ("archive", "reason"),
    [
        (zipped({"../a.py": "", **GOOD}), "points outside"),
        (zipped({"a\\..\\..\\a.py": "", **GOOD}), "points outside"),
        (zipped({"C:/a.py": "", **GOOD}), "points outside"),
        (tarred({"/a.py": "", **GOOD}), "points outside"),
        (zip_link(), "a link"),
        (tar_with(tarfile.SYMTYPE), "a link"),
        (tar_with(tarfile.LNKTYPE), "a link"),
        (tar_with(tarfile.FIFOTYPE), "not an ordinary file"),
        (patched(zipped(GOOD), 8, "<H", 1), "password"),
        (patched(zipped(GOOD), 10, "<H", 9), "unusual method"),
        (patched(zipped(GOOD), 16, "<I", 1), "damaged"),
        (zipped(GOOD)[:-30], "damaged"),
        (tarred(GOOD)[:-6], "damaged"),
        (tarred({**GOOD, "b.py": ""}, "")[:1100], "damaged"),
        (tarred({"a" * 100_000: ""}), "damaged"),
        (b"", "damaged"),
        (b"Rar!\x1a\x07\x00", "rar archive"),
        (b"7z\xbc\xaf\x27\x1c", "7z archive"),
        (zipped({}), "Nothing was handed in"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_archive_goes_to_a_person(archive, reason):
    found = read({"a.zip": archive})
    assert not found.readable
    assert reason in found.review[0].words


@pytest.mark.parametrize("pack", [zipped, tarred])
@pytest.mark.parametrize(
    ("name", "value"), [("file_size", 0.5), ("archive_size", 2), ("entries", 3), ("nesting", 1)]
)
def test_a_limit_is_named_with_its_fix(pack, name, value):
    inner = pack({**GOOD, **dict.fromkeys(["a.dat", "b.dat", "c.dat"], bytes(MEGABYTE))})
    found = read({"a.zip": zipped({"b.zip": inner})}, **{name: value})
    assert not found.readable
    reason = found.review[0]
    assert (reason.code, reason.facts["limit"], reason.facts["value"]) == (
        "past-limit",
        name,
        value,
    )
    assert f"--limit {name}=VALUE" in reason.advice
    assert "--limit" not in reason.words


def test_endless_junk_is_refused_too():
    junk = {f"__MACOSX/{index}": "" for index in range(50)}
    for archive in (zipped(junk), tarred(junk)):
        assert "entries=VALUE" in read({"a.zip": archive}, entries=2).review[0]
    padded = gzip.compress(tarred(GOOD, "") + bytes(3 * MEGABYTE))
    assert "archive_size=VALUE" in read({"a.tgz": padded}, archive_size=1).review[0]


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_lying_header_is_not_inflated(method):
    archive = patched(zipped({"DEtools.py": bytes(8 * MEGABYTE)}, method), 24, "<I", 100)
    tracemalloc.start()
    found = read({"a.zip": archive})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "larger than its archive declares" in found.review[0]
    assert peak < 4 * MEGABYTE


@pytest.mark.parametrize(("name", "pack"), [("robotD.zip", zipped), ("robotD.tgz", tarred)])
def test_large_data_unpacks_only_when_read(name, pack):
    matrix = b"0 1 " * (3 * MEGABYTE)
    archive = pack({"A.txt": matrix})
    tracemalloc.start()
    found = read({**GOOD, name: archive})
    assert f"{name}/A.txt" in found.data
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * MEGABYTE
    assert found.data[f"{name}/A.txt"] == matrix
    assert not found.beside


def test_damaged_data_is_refused_when_read():
    found = read({**GOOD, "d.zip": patched(zipped({"A.txt": "1 2"}), 16, "<I", 1)})
    with pytest.raises(Refused, match=r"A\.txt is damaged"):
        found.data["d.zip/A.txt"]


def test_documents_and_arrays_stay_packed():
    names = ["report.docx", "sheet.xlsx", "u.npz"]
    assert list(read({**GOOD, **dict.fromkeys(names, zipped({"a.py": ""}))}).data) == names


def test_a_broken_archive_beside_work_is_reviewed_but_never_replaced_by_the_starter():
    beside_work = read({**GOOD, "more.zip": b"broken"})
    assert beside_work.readable
    assert "more.zip" in beside_work.review[0]
    assert not read({"DEtools.py": STARTER, "work.zip": b"broken"}).readable


def test_two_entries_of_one_name_are_both_seen():
    archive = zipped({"DEtools.py": WORK, "DEtoolZ.py": WORK.replace("/ N", "")})
    assert "differ" in read({"a.zip": archive.replace(b"DEtoolZ", b"DEtools")}).review[0]


@seeded
@given(
    st.sampled_from(PACKERS[:6]),
    st.dictionaries(
        st.from_regex(r"([aé]/){0,2}[b数]{1,3}\.dat", fullmatch=True), st.binary(), min_size=1
    ),
)
def test_any_archive_is_read_back(packer, files):
    name, pack = packer
    entries, refusals = unpack({name: pack(files)}, Limits())
    assert not refusals
    assert {path[len(name) + 1 :]: entry.read() for path, entry in entries.items()} == files


PACKED = [(name, pack(GOOD)) for name, pack in PACKERS if name != "a.tar"]


@seeded
@given(st.sampled_from(PACKED), st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255))))
def test_damage_never_yields_other_code(packed, changes):
    name, archive = packed[0], bytearray(packed[1])
    for at, value in changes:
        archive[at % len(archive)] = value
    found = read({name: bytes(archive)})
    assert [source.cells[0].text for source in found.main] == ([WORK] if found.readable else [])
    assert found.readable or found.review
