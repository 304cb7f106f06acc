"""Floor plans from WKT, GeoJSON and DXF. `reading.read_plan` is the way in."""
