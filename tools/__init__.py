"""Tools for working on Crosshead, which are not shipped."""
