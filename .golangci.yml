version: "2"
linters:
  default: standard
  enable: [bodyclose, errorlint, gocritic, gocyclo, gosec, lll, nolintlint, revive, rowserrcheck, unconvert, unparam]
  settings:
    gocyclo: {min-complexity: 20}
    lll: {line-length: 120}
    gosec:
      excludes:
        - G104 # errcheck covers it
        - G115 # conversions between lengths and their encodings
        - G304 # reading the files that a user names is the job
  exclusions:
    presets: [std-error-handling]
    rules:
      # File provisioning in the pinned Grafana takes the first dashboard schema.
      - {path: internal/present/dashboards, linters: [staticcheck], text: dashboardv2}
      # Tests start programs and draw seeded random numbers.
      - {path: '_test\.go|internal/testkit', linters: [gosec]}
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports: {local-prefixes: [github.com/pipewarden/pipewarden]}
issues: {max-issues-per-linter: 0, max-same-issues: 0}
