"""The routes."""

import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from typing import Any

from fastapi import FastAPI, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.openapi.utils import get_openapi
from fastapi.responses import FileResponse, HTMLResponse
from pydantic import BaseModel

from reliab import __version__
from reliab.errors import InputError
from reliab.report.exports.export import workbook_of
from reliab.service.guard import Guard
from reliab.service.page import add_page
from reliab.service.settings import Settings
from reliab.service.studies import Fault, QueueFull, State, Studies, faults_of
from reliab.study.core.inputs import MAX_FILES, relative
from reliab.study.core.parsing import MAX_STUDY_BYTES
from reliab.study.registry import Study

_PARQUET = "application/vnd.apache.parquet"
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MOST_WORKBOOK_ROWS = 200_000  # the server writes it itself, outside the limits of a worker
_BINARY = {"type": "string", "format": "binary"}
_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": {"$ref": "#/components/schemas/Study"}},
        "application/toml": {"schema": {"type": "string"}},
        "multipart/form-data": {
            "schema": {
                "type": "object",
                "required": ["study"],
                "properties": {"study": _BINARY, "files": {"type": "array", "items": _BINARY}},
            }
        },
    },
}
_FILE_ERRORS: dict[int | str, Any] = {404: {"description": "No such study or table"}, 409: {"description": "Not done"}}


class Refusal(BaseModel):
    detail: str
    faults: list[Fault]


def create_app(settings: Settings) -> FastAPI:
    studies = Studies(settings)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        studies.open()
        yield
        await run_in_threadpool(studies.close)

    # FastAPI's own pages for the API load their scripts from another site.
    app = FastAPI(title="reliab", version=__version__, lifespan=lifespan, docs_url=None, redoc_url=None)
    app.add_middleware(Guard, settings=settings, open_paths=add_page(app, settings))
    app.add_exception_handler(InputError, _refuse)
    vars(app)["openapi"] = cache(lambda: _openapi(app))

    def state_of(id: str) -> State:
        if (state := studies.get(id)) is None:
            raise HTTPException(404, "There is no such study.")
        return state

    def finished(id: str) -> State:
        if (state := state_of(id)).status != "done":
            raise HTTPException(409, f"The study has no results: its status is {state.status}.")
        return state

    @app.post(
        "/studies",
        status_code=202,
        openapi_extra={"requestBody": _BODY},
        responses={
            413: {"description": "Past the upload limit"},
            415: {"description": "Not JSON, TOML or a multipart form"},
            422: {"description": "The study is refused", "model": Refusal},
            429: {"description": "The queue is full"},
        },
    )
    async def post_study(request: Request, response: Response, keep_unused: bool = True) -> State:
        """Check a study at once, and queue it. In a multipart form, data files come beside the field `study`.

        With `keep_unused=false`, a data file that the study does not read is not stored.
        """
        try:
            state = await run_in_threadpool(studies.add, await _posted(request), keep_unused=keep_unused)
        except QueueFull:
            raise HTTPException(429, "The queue is full. Try again later.", {"Retry-After": "10"}) from None
        response.headers["Location"] = f"/studies/{state.id}"
        return state

    @app.get("/studies")
    async def list_studies() -> list[State]:
        """List the studies, the newest first."""
        return studies.all()

    @app.get("/studies/{id}", responses={404: _FILE_ERRORS[404]})
    async def get_study(id: str) -> State:
        """Give a study's status and progress."""
        return state_of(id)

    @app.post("/studies/{id}/cancel", responses={404: _FILE_ERRORS[404]})
    def cancel_study(id: str) -> State:
        """Stop a study. It ends as failed, with the error "cancelled"; a finished one stays as it is."""
        studies.cancel(state_of(id).id)
        return state_of(id)

    @app.delete("/studies/{id}", status_code=204, responses={404: _FILE_ERRORS[404]})
    def delete_study(id: str) -> None:
        """Stop a study, and remove it with its files."""
        studies.delete(state_of(id).id)

    @app.get("/studies/{id}/report.html", response_class=HTMLResponse, responses=_FILE_ERRORS)
    async def get_report(id: str) -> FileResponse:
        """Give the report."""
        return FileResponse(studies.results(finished(id).id) / "report.html")

    @app.get(
        "/studies/{id}/results.xlsx",
        response_class=Response,
        responses={200: {"content": {_WORKBOOK: {}}}, **_FILE_ERRORS},
    )
    def get_workbook(id: str) -> Response:
        """Give the answer and the tables as a workbook, without the simulated beams."""
        content = workbook_of(studies.results(finished(id).id), _MOST_WORKBOOK_ROWS)
        return Response(content, media_type=_WORKBOOK, headers={"Content-Disposition": "attachment"})

    @app.get("/studies/{id}/inputs", responses={404: _FILE_ERRORS[404]})
    def list_inputs(id: str) -> list[str]:
        """List what was posted: study.toml or study.json, and then files/NAME for each data file."""
        return list(studies.inputs(state_of(id).id))

    @app.get("/studies/{id}/inputs/{name:path}", response_class=FileResponse, responses={404: _FILE_ERRORS[404]})
    def get_input(id: str, name: str) -> FileResponse:
        """Give one of those, as it was posted."""
        if not (path := studies.inputs(state_of(id).id).get(name)):
            raise HTTPException(404, "The study has no such input.")
        return FileResponse(path, media_type="application/octet-stream", filename=path.name)

    @app.get(
        "/studies/{id}/{name}.parquet",
        response_class=FileResponse,
        responses={200: {"content": {_PARQUET: {}}}, **_FILE_ERRORS},
    )
    async def get_table(id: str, name: str) -> FileResponse:
        """Give one of the study's `tables`."""
        if name not in (tables := finished(id).tables):
            raise HTTPException(404, f"The study has no such table. It has: {', '.join(tables)}.")
        return FileResponse(studies.results(id) / f"{name}.parquet", media_type=_PARQUET, filename=f"{name}.parquet")

    return app


async def _posted(request: Request) -> dict[str, bytes]:
    """Return the request as the files of a study's folder."""
    kind = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    posted, study = {}, None
    if kind == "multipart/form-data":
        async with request.form(max_files=MAX_FILES, max_part_size=MAX_STUDY_BYTES) as form:
            for field, part in form.multi_items():
                if field == "study":
                    study = part.encode() if isinstance(part, str) else await part.read()
                elif not isinstance(part, str) and part.filename:
                    if (name := f"files/{relative(part.filename)}") in posted:
                        raise InputError(f'two files are named "{part.filename}". Rename one.')
                    posted[name] = await part.read()
    elif kind in ("", "application/json", "application/toml", "text/toml", "text/x-toml"):
        study = await request.body()
    else:
        raise HTTPException(415, "Send the study as application/json, application/toml or multipart/form-data.")
    if study is None:
        raise InputError("the form has no field `study`. Send the study under that name.")
    is_json = kind == "application/json" or study.lstrip().startswith(b"{")  # TOML cannot begin so
    return {"study.json" if is_json else "study.toml": study, **posted}


def _refuse(request: Request, error: Any) -> Response:
    body = {"detail": str(error), "faults": [each.model_dump() for each in faults_of(error)]}
    return Response(json.dumps(body), 422, media_type="application/json")


def _openapi(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(title=app.title, version=app.version, routes=app.routes)
    study = Study.model_json_schema(ref_template="#/components/schemas/{model}")
    document["components"]["schemas"] |= {**study.pop("$defs"), "Study": study}
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    return document | {"security": [{}, {"token": []}]}
