"""Fits the beat tracker's network: `corpus` → `textures` → `pianist` → `examples` → `train`."""
