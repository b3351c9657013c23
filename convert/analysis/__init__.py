"""Musical reasoning that formats share: what a writer needs and the source did not say."""
