"""Collects the findings and questions about one sheet as it is read."""

from apps.tables.cells import address

from .results import Finding, Option, Question, SheetChoice


class Notes:
    def __init__(self, choice: SheetChoice) -> None:
        self.choice = choice
        self.findings: list[Finding] = []
        self.questions: list[Question] = []

    def add(self, code: str, level: str, message: str, row: int | None = None, column: int = 0) -> None:
        """Rows and columns count from 0. Without a row the finding is about the whole sheet."""
        self.findings.append(Finding(code, level, "" if row is None else address(row, column), message))

    def ask(self, key: str, text: str, options: dict[str, str], default: str) -> str:
        """Records the question, and gives the user's answer or else the default."""
        answer = self.choice.answers.get(key, "")
        answer = answer if answer in options else ""
        self.questions.append(Question(key, text, [Option(*option) for option in options.items()], default, answer))
        return answer or default


def quote(written: str, length: int = 60) -> str:
    """A cell's text, cut to fit in a message."""
    written = " ".join(written[: 2 * length].split())
    return written if len(written) <= length else written[: length - 1] + "…"
