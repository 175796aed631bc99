"""A grammar's open files: editing, saving, reloading and recovering them."""
