"""A bundle that went through git, a file browser or an editor."""

import io
import shutil
import subprocess

import pytest

from hybridsp.certificates import verify
from hybridsp.certificates.bundle.transit import WithoutCarriageReturns
from hybridsp.harness import certify, run
from tests.certificates.bundle.test_verifier import STORED


@pytest.fixture
def small(tmp_path):
    run("bellman-ford", "path:3", log=tmp_path / "run.jsonl")
    run("bellman-ford", "path:4", log=tmp_path / "run.jsonl.zst")
    certify(tmp_path / "small", logs=[tmp_path / "run.jsonl", tmp_path / "run.jsonl.zst"])
    return tmp_path / "small"


def cloned(folder):
    git = ["git", "-c", "core.autocrlf=true", "-c", "user.name=a", "-c", "user.email=a@example.org"]
    for command in ("init", "add .", "commit --no-gpg-sign -m bundle", "clone . ../clone"):
        subprocess.run([*git, *command.split()], cwd=folder, check=True, capture_output=True)
    return folder.with_name("clone")


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.parametrize("protected", [True, False])
def test_a_clone_with_autocrlf_verifies_and_can_be_replaced(small, protected):
    fingerprint = verify(small).fingerprint
    if not protected:
        (small / ".gitattributes").unlink()
    clone = cloned(small)
    result = verify(clone)
    assert (result.verdict, result.fingerprint) == ("verified", fingerprint)
    assert (b"\r\n" in (clone / "logs/own-1.jsonl").read_bytes()) != protected
    assert ("CRLF" in result.remarks[0]) != protected
    certify(clone, logs=[small.with_name("run.jsonl")])
    assert verify(clone).checked["logs"] == 1
    assert (clone / ".git/HEAD").exists()


def test_the_stored_bundle_verifies_with_crlf_and_can_be_replaced(small, tmp_path):
    old = shutil.copytree(STORED, tmp_path / "old")
    for path in old.rglob("*.*"):
        if path.suffix != ".zst":
            path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert verify(old).verdict == "verified"
    certify(old, logs=[tmp_path / "run.jsonl"])
    assert not (old / "smt").exists()


def test_litter_is_named_and_kept_but_hides_no_other_file(small):
    names = [".DS_Store", "latex/._body.tex", "Thumbs.db", "logs/Desktop.ini", "__MACOSX/a/b/c/d/e"]
    for name in (*names, ".gitattributes"):
        (small / name).parent.mkdir(parents=True, exist_ok=True)
        (small / name).write_text("theirs")
    result = verify(small)
    assert result.verdict == "verified"
    assert "not verified: .DS_Store, .gitattributes" in result.remarks[0]
    certify(small, logs=[small.with_name("run.jsonl")])
    assert all((small / name).read_text() == "theirs" for name in (*names, ".gitattributes"))
    (small / "latex/.DS_Store").mkdir()
    (small / "latex/.DS_Store/body.tex").touch()
    (small / "._link").symlink_to("README.md")
    assert verify(small).problems == [
        "._link is not a regular file",
        "latex/.DS_Store/body.tex is not in the manifest",
    ]


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("README.md", lambda b: b"forged" + b.replace(b"\n", b"\r\n"), ""),
        ("README.md", lambda b: b.replace(b"\n", b"\r"), "converted to CR"),
        ("README.md", lambda b: b[:-1], "last line end"),
        ("README.md", lambda b: b"\xef\xbb\xbf" + b, "byte-order mark"),
        ("manifest.json", lambda b: b.decode().encode("utf-16"), "UTF-16"),
        ("logs/own-2.jsonl.zst", lambda _: b"version https://git-lfs", "git lfs pull"),
    ],
)
def test_other_changes_are_rejected_with_their_cause(small, name, change, cause):
    (small / name).write_bytes(change((small / name).read_bytes()))
    [problem] = verify(small).problems
    assert problem.startswith(f"{name} was changed")
    assert cause in problem


@pytest.mark.parametrize("size", [1, 2, 3, 99])
def test_only_crlf_is_converted_wherever_a_read_ends(size):
    file = WithoutCarriageReturns(io.BufferedReader(io.BytesIO(b"a\r\n\r\r\nb\rc\n\r")))
    assert b"".join(iter(lambda: file.read(size), b"")) == b"a\n\r\nb\rc\n\r"
