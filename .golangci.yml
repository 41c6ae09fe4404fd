version: "2"

run:
  build-tags:
    - gateway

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
