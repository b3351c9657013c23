"""Small pieces to try cnconvert on."""
