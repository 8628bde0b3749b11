# Untried with conda itself. A test holds these packages to pyproject.toml.
#   conda env create && conda activate dripkit && dripkit lab
name: dripkit
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.11
  - click>=8.2
  - ipykernel>=7.0
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyterlab>=4.7
  - latex2mathml>=3.78
  - mistune>=3.1
  - numpy>=2.2
  - pandas>=3.0
  - papermill>=2.7
  - plotly>=7.2
  - pydantic>=2.12
  - pygments>=2.19
  - python-calamine>=0.11
  - pyyaml>=6.0
  - scipy>=1.15
  - tqdm>=4.67
  - pip
  - pip:
      - -e .
