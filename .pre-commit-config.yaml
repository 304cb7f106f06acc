repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff, mypy, import-linter and clang-format, as CI runs them
        entry: make lint
        language: system
        pass_filenames: false
