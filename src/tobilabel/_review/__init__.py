"""Tables, figures and pages for checking labels."""
