version: "2"
linters:
  default: standard
  enable: [depguard]
  settings:
    # Imports run one way. Each rule lists what some files may import of this module.
    depguard:
      rules:
        support:
          files: ["**/internal/support/**", "**/kernels/**", "!$test"]
          list-mode: lax
          deny: [{pkg: membrane}]
          allow: [membrane/internal/support]
        work:
          files: ["**/internal/run/work/**", "**/cpu/*.go", "**/gpu/**", "!$test"]
          list-mode: lax
          deny: [{pkg: membrane}]
          allow: [membrane/internal/support, membrane/kernels, membrane/internal/run/work, membrane/gpu]
        solvers:
          files: ["**/internal/solvers/**", "!$test"]
          list-mode: lax
          deny: [{pkg: membrane}]
          allow: [membrane/internal/support, membrane/kernels, membrane/internal/run/work, membrane/internal/solvers]
        report:
          files: ["**/internal/report/**", "!$test"]
          list-mode: lax
          deny: [{pkg: membrane}]
          allow: [membrane/internal/support, membrane/internal/run/work, membrane/internal/solvers, membrane/internal/report]
        run:
          files: ["**/internal/run/**", "!$test"]
          list-mode: lax
          deny: [{pkg: membrane}]
          allow: [membrane/internal/support, membrane/kernels, membrane/internal/report$, membrane/internal/report/table, membrane/internal/run]
        backends:
          files: ["**/internal/backends/**", "**/bench/**", "!$test"]
          list-mode: lax
          deny: [{pkg: membrane}]
          allow: [membrane/internal/support, membrane/kernels, membrane/cpu, membrane/gpu, membrane/internal/solvers, membrane/internal/report/table, membrane/internal/run, membrane/internal/backends]
        jobs:
          files: ["**/internal/jobs/**", "!$test"]
          list-mode: lax
          deny: [{pkg: membrane/internal/cli}, {pkg: membrane$}]
        cli:
          files: ["**/internal/cli/**", "!$test"]
          list-mode: lax
          deny: [{pkg: membrane}]
          allow: [membrane/internal/support, membrane/internal/report$, membrane/internal/report/table, membrane/internal/run, membrane/internal/cli]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
