"""The command line."""

# Each is a module here with a function `command`, as `convert` is. Only the one that runs is imported.
SUBCOMMANDS = ("formats", "check", "info", "table", "diff", "roundtrip", "fmt", "edit", "lsp")
