version: "2"

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - errorlint
    - misspell
    - unconvert
  settings:
    staticcheck:
      checks: [all]
  exclusions:
    presets:
      - std-error-handling

formatters:
  enable:
    - gofmt
