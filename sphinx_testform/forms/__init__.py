"""What assembly takes and gives: a problem, and forms with their pages."""
