"""Counternote text as words with kinds, meanings and times: for the terminal, the pages, the lexer and the server.

`tokeniser` splits any text, however broken, by the reader's own rules. `timing` adds what only a reading can tell, and
`meanings` says what a word means.
"""
