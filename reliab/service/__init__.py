"""Studies over HTTP, and a page to write them in. It needs the extra `service`."""
