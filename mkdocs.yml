site_name: reliab
use_directory_urls: false # so that the site opens from a folder
hooks: [docs/hooks/equations.py, docs/hooks/reference.py]
exclude_docs: hooks/
extra_css: [style.css]

theme:
  name: material
  font: false # nothing is loaded from the network
  features: [navigation.sections, navigation.footer, content.code.copy]

validation: { omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn }

markdown_extensions:
  - tables
  - attr_list
  - toc: { permalink: true, toc_depth: 3 }
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warnings: false, ignore_init_summary: true }
            force_inspection: true # the objects' defaults are known only at run time
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - index.md
  - tutorial.md
  - How-to guides:
      - how-to/engineer.md
      - how-to/schedule.md
      - how-to/assessment.md
      - how-to/researcher.md
      - how-to/mill.md
      - how-to/committee.md
      - how-to/comparison.md
      - how-to/data.md
      - how-to/page.md
      - how-to/service.md
  - Theory:
      - theory/reliability.md
      - theory/loads.md
      - theory/duration.md
      - theory/codes.md
      - theory/continuous.md
      - theory/assessment.md
      - theory/simulation.md
      - theory/design-values.md
      - theory/claims.md
      - theory/uncertainty.md
      - theory/calibration.md
      - theory/methods.md
      - theory/fire.md
      - theory/validation.md
      - theory/limits.md
  - Reference:
      - reference/study-file.md
      - reference/keys.md
      - reference/basis.md
      - reference/data-files.md
      - reference/commands.md
      - reference/results.md
      - reference/tables.md
      - reference/python.md
      - reference/speed.md
      - reference/upgrading.md
      - reference/architecture.md
