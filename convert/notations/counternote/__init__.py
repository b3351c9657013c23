"""The vocabulary of Counternote, for its reader and its writer."""
