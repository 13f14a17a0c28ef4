"""An upgrade as a script for the tables of the SQL layouts."""
