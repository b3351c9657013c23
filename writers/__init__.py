"""One subpackage a format; each has `write(score, options, log)`."""
