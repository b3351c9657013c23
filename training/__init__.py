"""Scripts that fit the models that cnconvert ships. They are no part of the installed package."""
