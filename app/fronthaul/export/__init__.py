"""A schedule as device configuration, a spreadsheet or a picture. One module a format."""
