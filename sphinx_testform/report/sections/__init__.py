"""What the report says: one module for each section, in parts that know no output format."""
