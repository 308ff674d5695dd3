"""The routes of the page. They hold nothing of any study, so they need no token."""

import json
from collections.abc import Iterator
from functools import partial
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse

from reliab.service.settings import Settings
from reliab.study.form_options import form_options, read_value

_KINDS = {"html": "text/html", "css": "text/css", "js": "text/javascript"}


def add_page(app: FastAPI, settings: Settings) -> frozenset[str]:
    """Add the routes, and return their paths."""
    options = form_options() | {"needs_token": bool(settings.token), "max_upload_mb": settings.max_upload_mb}
    texts = dict(_texts(files("reliab.service") / "static", "/"))
    routes: dict[str, Any] = {
        path: partial(_static, text, _KINDS[path.rpartition(".")[2]]) for path, text in texts.items()
    }
    routes["/"] = routes.pop("/index.html")
    routes["/options.json"] = partial(_static, json.dumps(options), "application/json")
    routes["/value"] = _value
    for path, route in routes.items():
        app.add_route(path, route, include_in_schema=False)
    return frozenset(routes)


def _texts(folder: Traversable, path: str) -> Iterator[tuple[str, str]]:
    for each in folder.iterdir():
        if each.is_dir():
            yield from _texts(each, f"{path}{each.name}/")
        elif each.name.rpartition(".")[2] in _KINDS:
            yield path + each.name, each.read_text(encoding="utf-8")


async def _static(content: str, kind: str, request: Request) -> Response:
    return Response(content, media_type=kind)


def _value(request: Request) -> Response:
    """The sketch asks here, so that it reads a length or a lay-up exactly as the study will."""
    return JSONResponse(read_value(*(request.query_params.get(key, "") for key in ("kind", "text"))))
