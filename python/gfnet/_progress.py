"""A bar for work that takes a while: tqdm's if that is installed, and else a plain one."""

import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from typing_extensions import Self

# Unless it was asked for, a bar appears only after so many seconds.
PATIENCE = 1.0
WIDTH = 30

Progress: TypeAlias = bool | Callable[[int, int | None], object] | None


class Bar:
    """Call it with what is done, the total if that is known, and a word on the work in hand."""

    def __init__(self, title: str, unit: str, wanted: Progress) -> None:
        is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self._title, self._unit = title, unit
        self._wanted = is_watched if wanted is None else wanted
        self._due = time.monotonic() + (PATIENCE if wanted is None else 0)
        self._tqdm: Any = None
        self._is_drawn = False

    def __call__(self, done: int, total: int | None, doing: str = "") -> None:
        if callable(self._wanted):
            self._wanted(done, total)
        elif self._wanted and time.monotonic() >= self._due:
            self._draw(done, total, doing)

    def _draw(self, done: int, total: int | None, doing: str) -> None:
        if not self._is_drawn:
            self._is_drawn = True
            try:
                from tqdm.auto import tqdm

                self._tqdm = tqdm(desc=self._title, unit=self._unit, total=total, initial=done)
            except ImportError:
                pass
        if self._tqdm is not None:
            self._tqdm.total = total
            self._tqdm.set_postfix_str(doing, refresh=False)
            self._tqdm.update(done - self._tqdm.n)
        else:
            filled = "#" * (WIDTH * done // total if total else 0)
            line = f"{self._title} [{filled:{WIDTH}}] {done}/{total or '?'} {doing:24}"
            print("\r" + line, end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        if self._tqdm is not None:
            self._tqdm.close()
        elif self._is_drawn:
            print(file=sys.stderr)
