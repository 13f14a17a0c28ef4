"""Readers: from files of any format to one stream of patients."""
