"""The module database.py, which declares the tables of the SQL layouts for SQLAlchemy."""

from naaccr_codegen.engine.standard import Output
from naaccr_codegen.naaccr.targets import sql
from naaccr_codegen.naaccr.targets.package import Package

#: By SQLAlchemy's name for the dialect.
_ENGINES = {"sqlite": sql.SQLITE, "postgresql": sql.POSTGRESQL, "mssql": sql.SQLSERVER}
# The first that returns the keys of a batch in the order of its rows.
_REQUIREMENT = "sqlalchemy>=2.0.10"


def output(package: Package) -> Output:
    model, prefix = package.model, package.table_prefix
    layouts = {name: sql.tables(model, engine, prefix=prefix) for name, engine in _ENGINES.items()}
    usual, of_sqlserver = (
        [column for table in layouts[name] for column in table.columns]
        for name in ("postgresql", "mssql")
    )
    names = sql.names_of(model.items.values())
    context = {
        "database_columns": [
            (column.item.id, column.name, column.type, other.type, column.comment)
            for column, other in zip(usual, of_sqlserver, strict=True)
        ],
        "database_parts": {
            name: [(t.name, t.level, len(t.columns), _indexes(t)) for t in tables]
            for name, tables in layouts.items()
        },
        "database_names": {i: name for i, name in sorted(names.items()) if name != i},
    }
    return Output(["database.py"], context, runtime=("database",), requires=(_REQUIREMENT,))


def _indexes(table: sql.Table) -> tuple[tuple[str, str], ...]:
    of_id = ((table.id_index, c.name) for c in table.columns if c.item.id == sql.INDEXED)
    return (*([(table.parent_index, "patient_key")] if table.parent else []), *of_id)
