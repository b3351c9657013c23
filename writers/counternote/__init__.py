"""The counternote writer."""
