"""Documents whose spans are given by the places of characters, and the JSON that holds them."""
