"""The grammar's files on disk."""
