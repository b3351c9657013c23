"""The counternote reader."""
