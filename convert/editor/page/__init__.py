"""The files of the editor's page. `cheat-sheet.md` is the manual's own."""
