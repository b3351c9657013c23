"""The tenuto writer."""
