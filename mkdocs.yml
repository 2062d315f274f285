site_name: geobci
site_description: An adaptive brain-computer interface. EEG in, commands out.
site_dir: build/site
use_directory_urls: false  # so that the pages also open from a folder
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
exclude_docs: |
  site/
hooks: [docs/site/pages.py]

theme:
  name: material
  font: false  # the site loads nothing from elsewhere
  features: [navigation.tabs, navigation.sections, navigation.footer, content.code.copy]
extra_css: [wide.css]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [docs/site/docstrings.py]
            docstring_options:  # tests/test_docstrings.py checks the parameters
              warn_unknown_params: false
              warn_missing_types: false
              returns_multiple_items: false
              returns_named_value: false
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            merge_init_into_class: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Start: [index.md, install.md]
  - Guides:
      - Engineer: [pyriemann.md, embedding.md, outputs.md]
      - Experimenter: [amplifier.md, tutorial.md, commands.md, electrodes.md]
      - Carer: [home.md]
      - Researcher: [learning.md, comparison.md, pools.md, prediction.md]
  - Reference:
      - Python: [api.md, api-decoding.md, api-estimators.md, api-kernels.md, api-analysis.md]
      - c-api.md
      - cli.md
      - examples.md
      - settings.md
      - training.md
      - recordings.md
      - formats.md
  - Background: [concepts.md, methods.md, speed.md, accuracy.md, numerics.md, architecture.md]
