"""Result folders, opened again and compared."""
