site_name: vapora
site_dir: build/site
theme: readthedocs
nav:
  - Overview: index.md
  - Choosing a method: methods.md
  - Fitting: fitting.md
  - Command line and files: command-line.md
  - API: api.md
  - Equations: equations.md
  - Accuracy: accuracy.md
  - The network: network.md
  - Speed and scale: speed.md
  - Architecture: architecture.md
