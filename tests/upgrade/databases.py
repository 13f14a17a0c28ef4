"""The two engines that scripts are run on, behind one face."""

import re
import sqlite3

import psycopg


class Database:
    def query(self, text, values=None):
        cursor = self.connection.execute(text, *[values] * bool(values))
        return cursor.fetchall() if cursor.description else None

    def create(self, package):
        self.run((package / "layouts" / f"{self.engine}.sql").read_text(encoding="utf-8"))
        return self

    def failure(self, script):
        """The error that the script ends in, if any."""
        try:
            self.run(script)
        except (sqlite3.Error, psycopg.Error) as error:
            return str(error).partition("\nCONTEXT")[0]
        return None

    def listed(self, failure):
        """The rows of the query that an error gives."""
        return sorted(self.query(failure.partition("This query lists them:")[2]))

    def insert(self, cases):
        """Pairs of a patient's values and its tumors', by column."""
        homes = {(t.partition("_")[0], c): t for t, own in self.tables().items() for c in own}
        tumor_key = 0
        self.query("BEGIN")
        for key, (patient, tumors) in enumerate(cases, 1):
            self._insert("patient", {"patient_key": key}, patient, homes)
            for tumor in tumors:
                tumor_key += 1
                self._insert("tumor", {"tumor_key": tumor_key, "patient_key": key}, tumor, homes)
        self.query("COMMIT")
        return self

    def _insert(self, level, keys, values, homes):
        # An overflow table gets a row only where it has a value.
        rows = {level: keys}
        for name, value in values.items():
            own = {f"{level}_key": keys[f"{level}_key"]}
            rows.setdefault(homes[level, name], own)[name] = value
        for table, row in rows.items():
            names, marks = ", ".join(f'"{n}"' for n in row), ", ".join([self.mark] * len(row))
            self.query(f"INSERT INTO {table} ({names}) VALUES ({marks})", list(row.values()))

    def cases(self):
        found = {"patient": {}, "tumor": {}}
        for table in self.tables():
            level = table.partition("_")[0]
            cursor = self.connection.execute(f"SELECT * FROM {table} ORDER BY {level}_key")
            names = [column[0] for column in cursor.description]
            for row in (dict(zip(names, row, strict=True)) for row in cursor):
                own = found[level].setdefault(row.pop(f"{level}_key"), {})
                assert not own.keys() & row.keys()
                own.update((name, value) for name, value in row.items() if value is not None)
        cases = {key: (patient, []) for key, patient in found["patient"].items()}
        for tumor in found["tumor"].values():
            cases[tumor.pop("patient_key")][1].append(tumor)
        return list(cases.values())

    def whole(self):
        return self.tables(), self.indexes(), self.cases()


class Sqlite(Database):
    engine, mark = "sqlite", "?"

    def __init__(self, connection, path):
        self.connection, self.path = connection, path

    def run(self, script):
        with self.connection:
            self.connection.executescript(script)

    def tables(self):
        names = self.query("SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY 1")
        columns = "SELECT name, lower(type) FROM pragma_table_info(?)"
        return {name: dict(self.query(columns, [name])) for (name,) in names}

    def indexes(self):
        return sorted(self.query("SELECT sql FROM sqlite_master WHERE type = 'index'"))


class PostgreSql(Database):
    engine, mark = "postgresql", "%s"

    def __init__(self, connection, address, schema):
        self.connection, self.address, self.schema = connection, address, schema

    def run(self, script):
        self.connection.execute(script)

    def tables(self):
        """Each column has its type and its comment."""
        found = {}
        for table, name, *facts in self.query(
            "SELECT relname, attname, format_type(atttypid, atttypmod),"
            " col_description(attrelid, attnum) FROM pg_attribute"
            " JOIN pg_class ON pg_class.oid = attrelid WHERE relkind = 'r' AND attnum > 0"
            f" AND NOT attisdropped AND relnamespace = '{self.schema}'::regnamespace ORDER BY 1"
        ):
            found.setdefault(table, {})[name] = facts
        return found

    def indexes(self):
        found = self.query(f"SELECT indexdef FROM pg_indexes WHERE schemaname = '{self.schema}'")
        return sorted(re.sub(r"test_\w+\.", "", text) for (text,) in found)
