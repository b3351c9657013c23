"""Tables that a format's reader and writer share."""
