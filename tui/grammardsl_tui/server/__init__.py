"""The language server: the library's answers, put into the Language Server Protocol."""
