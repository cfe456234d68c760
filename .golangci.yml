version: "2"
run:
  build-tags: [slurm, browser, python]
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocritic, gosec, intrange, misspell, nilerr, nolintlint, revive, unconvert, unparam, usetesting]
  settings:
    errcheck:
      # A message to the console, or into a string, has no error worth handling.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gosec:
      excludes:
        - G104 # errcheck does this
        - G115 # the input limits keep indices within 32 bits
        - G204 # running sbatch with the user's arguments is the job
        - G301 # results are shared, so the user's umask decides
        - G302
        - G304 # reading the files that the user names is the job
        - G404 # simulation wants seeded generators
    misspell:
      ignore-rules: [twon] # a typing mistake that the tests make on purpose
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      # Only what was read is closed by defer; files that were written are closed in the open.
      - {linters: [errcheck], source: '^\s*defer \w+\.Close\(\)$'}
formatters:
  enable: [gofmt, goimports]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
