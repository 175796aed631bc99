"""The dictionary: its files, and how its entries match trees."""
