"""Reads Tenuto 2.0: text to tokens, tokens through the preprocessor and the parser, and the tree to a score."""

from cnconvert.diagnostics import Log
from cnconvert.model import Score
from cnconvert.options import Options
from cnconvert.readers.tenuto.cursor import Cursor
from cnconvert.readers.tenuto.evaluation import Evaluation
from cnconvert.readers.tenuto.files import Files
from cnconvert.readers.tenuto.parser import Parser
from cnconvert.readers.tenuto.preprocessor import Preprocessor
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.tokens import END, Token
from cnconvert.source import Source


def read(source: Source, options: Options, log: Log) -> Score:
    reporter = Reporter(log, options.limits, options.strict)
    files = Files(source, options, reporter)
    if not files.root.text.content.strip():
        log.fail("empty", "the input is empty")
    try:
        tokens = Preprocessor(files, options.target, reporter).run()
        document = Parser(Cursor(tokens, Token(END, "", 0, files.root), reporter)).document()
        return Evaluation(document, files, reporter).score()
    except RecursionError:
        log.fail("limit", "the nesting is deeper than Python can follow")
