"""The page of `vapora serve`. It needs the extra `web`."""
