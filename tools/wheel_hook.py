"""Put the book's sources in the wheel, from where `qtrend book DIR` copies them."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_SOURCES = (
    "_config.yml",
    "_toc.yml",
    "LICENSE",
    "book/**/*",
    "notebooks/[0-9][0-9]_*.py",
    "notebooks/[0-9][0-9]_*.ipynb",
    "notebooks/template.*",
    "notebooks/jupytext.toml",
)


def book_sources(root: Path) -> list[Path]:
    """The files that make the book, relative to the checkout, without caches or builds."""
    found = (path for pattern in _SOURCES for path in root.glob(pattern) if path.is_file())
    return sorted(
        path
        for path in (path.relative_to(root) for path in found)
        if not any(part.startswith(".") or part in ("__pycache__", "_build") for part in path.parts)
    )


class BookHook(BuildHookInterface):  # type: ignore[type-arg]  # Its arity varies by release.
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # That install reads the checkout, so a copy would go stale.
            return
        root = Path(self.root)
        for path in book_sources(root):
            build_data["force_include"][str(root / path)] = f"qtrend/_book/{path.as_posix()}"
