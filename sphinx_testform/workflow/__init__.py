"""What builds, commands and the API share: read, measure, assemble, verify, lock."""
