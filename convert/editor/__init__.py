"""The editor in the browser: a server on 127.0.0.1 for one folder, and the page in `page/`."""
