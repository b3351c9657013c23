"""The tenuto reader."""
