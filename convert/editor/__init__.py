"""The editor in the browser: a server on 127.0.0.1 for one file, and the page in `page/`."""
