"""The manual's links lead somewhere, and its walk-throughs give the output and the pictures that they show."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).parents[3]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
WALKTHROUGHS = dict(part.split("\n", 1) for part in (DOCS / "walkthroughs.md").read_text("utf-8").split("\n## ")[1:])

# A block of code, with the name of its file if the text before it says to save it.
BLOCK = re.compile(r"(?:Save this as `(?P<file>[^`]+)`:\n\n)?```(?P<kind>\w*)\n(?P<code>.*?)```", re.DOTALL)


def prose(page: Path) -> str:
    return BLOCK.sub("", page.read_text("utf-8"))


def anchors(page: Path) -> set[str]:
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading() -> None:
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page))]
    broken = []
    for page, link in links:
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{page.relative_to(ROOT)}: {link}")
    assert links and not broken, "\n".join(broken)


def run_shell(transcript: str) -> None:
    define = f'mixgraph() {{ {shlex.quote(sys.executable)} -P -m mixgraph --quiet "$@"; }}'
    for step in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        line, shown = step.split("\n", 1)
        done = subprocess.run(["bash", "-c", f"{define}; {line}"], capture_output=True, text=True, check=False)
        assert (done.returncode, done.stderr, done.stdout) == (0, "", shown), line


def run_python(transcript: str, variables: dict[str, object]) -> dict[str, object]:
    examples = doctest.DocTestParser().get_doctest(transcript, variables, "walkthroughs.md", None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(examples, clear_globs=False)
    assert attempted and not failed
    return examples.globs


@pytest.mark.parametrize("title", WALKTHROUGHS)
def test_a_walkthrough_gives_what_it_shows(title: str) -> None:
    variables: dict[str, object] = {}
    for block in BLOCK.finditer(WALKTHROUGHS[title]):
        if block["file"]:
            Path(block["file"]).write_text(block["code"], "utf-8")
        elif block["kind"] == "console":
            run_shell(block["code"])
        else:
            variables = run_python(block["code"], variables)

    pictures = re.findall(r"\]\(images/([^)]+)\)", WALKTHROUGHS[title])
    assert pictures
    for name in pictures:
        drawn, shown = (np.asarray(Image.open(path).convert("RGB"), float) for path in [name, DOCS / "images" / name])
        # Drivers and releases shade a little differently. A wrong colour or a missing segment changes far more.
        assert drawn.shape == shown.shape
        changed = np.abs(drawn - shown).max(axis=2) > 40
        assert changed.mean() < 0.002, f"docs/images/{name} differs from {Path(name).resolve()}"
