from tests.corpora.harness import run

__all__ = ["run"]
