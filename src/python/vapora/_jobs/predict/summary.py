"""How many rows of a prediction came out well, and the first that did not."""

from dataclasses import dataclass, field

MOST_NAMED = 5


@dataclass
class Summary:
    names_rows: bool = True
    rows: int = 0
    failed: int = 0
    cautions: int = 0
    corrected: int = 0  # By the user's own points.
    first_failures: list[str] = field(default_factory=list)

    def add(self, other: "Summary") -> None:
        self.rows += other.rows
        self.failed += other.failed
        self.cautions += other.cautions
        self.corrected += other.corrected
        self.first_failures = list(dict.fromkeys(self.first_failures + other.first_failures))[
            :MOST_NAMED
        ]

    def __str__(self) -> str:
        ok = self.rows - self.failed - self.cautions
        return f"{self.rows} rows: {ok} ok, {self.cautions} with a caution, {self.failed} failed"
