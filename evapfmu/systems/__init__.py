"""A folder for each system, with its keys, equations, run and page. `registry` lists them."""
