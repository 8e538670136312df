"""The printed documents: booklets, answer sheets, keys and proofs."""
