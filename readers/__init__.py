"""One subpackage a format; each has `read(source, options, log) -> Score`."""
