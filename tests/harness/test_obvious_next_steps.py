"""What a reader of the guide tries next."""

from pathlib import Path

from hybridsp.harness import run

EXAMPLE = Path(__file__).parents[2] / "examples" / "diameter" / "diameter.py"


def test_a_report_under_a_picture_s_name_is_said_to_be_html(cli):
    run("bellman-ford", "path:3", log="log")
    assert "is an HTML page" in cli("report", "log", "--out", "run.pdf").err
    assert cli("report", "log", "--out", "run.html").err == ""


def test_verify_takes_the_protocol_as_certify_does(cli):
    named = "--protocol", f"{EXAMPLE}:approximate"
    run(named[1], "path:6", log="log")
    assert cli("certify", *named, "--log", "log", "--no-coq", "--jobs=1", "--out=out").status == 0
    assert "the own check" in cli("verify", "out").out
    result = cli("verify", "out", *named)
    assert result.status == 0
    assert "the own check" not in result.out
    assert " 1 log, 1 claim, " in result.out
