"""Finds the columns of a SQLite database that refer to a key of ours."""

#: Gives each table and column with a foreign key to the column :key of :table.
REFERRING = (
    'SELECT each.name, link."from" FROM sqlite_master AS each, '
    "pragma_foreign_key_list(each.name) AS link WHERE each.type = 'table' "
    'AND lower(link."table") = :table AND lower(coalesce(link."to", :key)) = :key'
)
