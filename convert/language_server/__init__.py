"""The language server: diagnostics for every text format, and for Counternote hover, colours, formatting and tweaks."""
