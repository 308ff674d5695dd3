"""A table as Arrow holds it: each column has its declared type, and its unit and meaning as metadata."""

import pandas as pd
import pyarrow as pa

from reliab.declarations import SWEPT, ColumnDeclaration, declaration_of


def _is_text(kind: pa.DataType) -> bool:
    return pa.types.is_string(kind) or pa.types.is_large_string(kind)


# Each declared type, and the test of whether a column holds such values.
_TYPES = {
    "text": (pa.string(), _is_text),
    "float": (pa.float64(), pa.types.is_floating),
    "integer": (pa.int64(), pa.types.is_integer),
    "optional integer": (pa.int64(), lambda kind: pa.types.is_integer(kind) or pa.types.is_floating(kind)),
    "boolean": (pa.bool_(), pa.types.is_boolean),
    "float32": (pa.float32(), pa.types.is_float32),
    "int16": (pa.int16(), pa.types.is_int16),
    "category": (None, lambda kind: pa.types.is_dictionary(kind) or _is_text(kind)),  # joined ones become text
}


def declared(table: str, field: pa.Field) -> ColumnDeclaration | None:
    """Return what is declared of a column. A user's own column may have a declared name, but then another type."""
    column = (own := declaration_of(table)).columns.get(field.name)
    if column and (pa.types.is_null(field.type) or _TYPES[column.type][1](field.type)):
        return column
    return SWEPT if own.swept or table == "situations" else None


def arrow_table(name: str, frame: pd.DataFrame) -> pa.Table:
    table, fields = pa.Table.from_pandas(frame, preserve_index=False), []
    for field in table.schema:
        if column := declared(name, field):
            kind = field.type if column is SWEPT else _TYPES[column.type][0] or field.type
            field = field.with_type(kind).with_metadata({"unit": column.unit, "description": column.meaning})
        fields.append(field)
    about = {"description": f"One row for each {row}."} if (row := declaration_of(name).row) else {}
    return table.cast(pa.schema(fields, metadata={**table.schema.metadata, **about}))
