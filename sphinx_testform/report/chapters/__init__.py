"""What the report says: one module for each chapter, in elements that know no output format."""
