"""What survives a format. The name is plural because `cnconvert.corpora.roundtrip` is a public function."""
