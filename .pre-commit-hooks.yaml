- id: cnconvert-fmt
  name: cnconvert fmt
  description: Lines up the voices and lyrics of Counternote files.
  entry: cnconvert fmt
  language: python
  files: \.cn$
- id: cnconvert-check
  name: cnconvert check
  description: Reads Counternote files and reports their faults.
  entry: cnconvert check
  language: python
  files: \.cn$
