"""Handles bytes and text on disk: it reads what people save, and writes so that nothing is lost.

Nothing here knows of studies, models or runs. The files, in reading order:

- `text.py` reads a user's file as text, in whatever encoding it was saved.
- `code_pages.py` guesses that encoding, for a file that is not Unicode.
- `csv.py` and `xlsx.py` write tables, in which no text is taken for a formula by a spreadsheet.
- `names.py` makes a safe file name from a name that a user has chosen.
- `atomic.py` replaces a file, or a set of files, so that an interruption leaves either the old or the new.
- `source.py` takes a fingerprint of optim's own source code.

A *code page* is an encoding from before Unicode, such as Windows-1252, which covers one language or a few.
"""
