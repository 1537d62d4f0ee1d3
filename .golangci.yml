version: "2"

run:
  tests: true
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gocritic
    - lll
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
  settings:
    # Imports run one way: cmd > cli > seqjoin > kinds > engine > schedule > the paper's packages > base.
    # read, result and storage stand beside them, and import no kind. Tests are free.
    depguard:
      rules:
        base:
          list-mode: lax
          files: ["${config-path}/internal/base/**", "!$test"]
          deny: &project
            - pkg: github.com/seqjoin/seqjoin
              desc: see the direction of imports in docs/architecture.md
          allow:
            - github.com/seqjoin/seqjoin/internal/base/
        paper:
          list-mode: lax
          files: ["${config-path}/frequency/**", "${config-path}/mrindex/**", "${config-path}/predmatrix/**", "${config-path}/clustering/**", "${config-path}/ordering/**", "!$test"]
          deny: *project
          allow:
            - github.com/seqjoin/seqjoin/internal/base/
            - github.com/seqjoin/seqjoin/frequency
            - github.com/seqjoin/seqjoin/mrindex
            - github.com/seqjoin/seqjoin/predmatrix
            - github.com/seqjoin/seqjoin/clustering
            - github.com/seqjoin/seqjoin/ordering
        schedule:
          list-mode: lax
          files: ["${config-path}/internal/schedule/**", "!$test"]
          deny: *project
          allow:
            - github.com/seqjoin/seqjoin/internal/base/
            - github.com/seqjoin/seqjoin/internal/schedule
            - github.com/seqjoin/seqjoin/frequency
            - github.com/seqjoin/seqjoin/mrindex
            - github.com/seqjoin/seqjoin/predmatrix
            - github.com/seqjoin/seqjoin/clustering
            - github.com/seqjoin/seqjoin/ordering
        engine-and-beside:
          list-mode: lax
          files: ["${config-path}/internal/engine/**", "${config-path}/internal/read/**", "${config-path}/internal/result/**", "${config-path}/internal/storage/**", "${config-path}/seqio/**", "!$test"]
          deny: *project
          allow:
            - github.com/seqjoin/seqjoin/internal/base/
            - github.com/seqjoin/seqjoin/internal/engine
            - github.com/seqjoin/seqjoin/internal/read/
            - github.com/seqjoin/seqjoin/internal/result
            - github.com/seqjoin/seqjoin/internal/schedule
            - github.com/seqjoin/seqjoin/internal/storage/
            - github.com/seqjoin/seqjoin/frequency
            - github.com/seqjoin/seqjoin/mrindex
            - github.com/seqjoin/seqjoin/predmatrix
            - github.com/seqjoin/seqjoin/clustering
            - github.com/seqjoin/seqjoin/ordering
        kinds-and-library:
          list-mode: lax
          files: ["${config-path}/internal/align/**", "${config-path}/internal/sequence/**", "${config-path}/internal/search/**", "${config-path}/internal/series/**", "${config-path}/internal/spatial/**", "${config-path}/internal/vectors/**", "${config-path}/*.go", "!$test"]
          deny:
            - pkg: github.com/seqjoin/seqjoin$
              desc: the library calls the kinds
            - pkg: github.com/seqjoin/seqjoin/internal/cli
              desc: the command line calls the library
        cli:
          list-mode: lax
          files: ["${config-path}/internal/cli/**", "!$test"]
          deny: *project
          allow:
            - github.com/seqjoin/seqjoin$
            - github.com/seqjoin/seqjoin/internal/base/
            - github.com/seqjoin/seqjoin/internal/engine
            - github.com/seqjoin/seqjoin/internal/result$
            - github.com/seqjoin/seqjoin/internal/storage/
    gocritic:
      enabled-checks: [ruleguard]
      settings:
        ruleguard:
          failOn: all
          rules: ${config-path}/internal/base/lintrules/rules.go
    lll:
      line-length: 130
      tab-width: 4
    nolintlint:
      require-explanation: true
      require-specific: true

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
