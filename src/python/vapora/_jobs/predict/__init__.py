"""The job of `vapora predict`, which `export`, the page and Dask build on."""
