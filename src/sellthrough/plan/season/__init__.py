"""`objective: recovery`: a path of depths up to each product's exit."""
