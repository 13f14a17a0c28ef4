"""The code of a package's `database` module. Nothing else imports SQLAlchemy."""
