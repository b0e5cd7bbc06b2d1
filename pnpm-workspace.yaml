packages:
  - packages/*
  - examples/*
  - e2e
  - bench

# With these, `pnpm test` on a fresh clone installs first.
verifyDepsBeforeRun: install
linkWorkspacePackages: true
onlyBuiltDependencies: [esbuild]
# It compiles for minutes, so `pnpm test:servers` builds it when it is needed.
ignoredBuiltDependencies: [better-sqlite3]
updateNotifier: false
# Lets scripts set a variable on Windows too.
shellEmulator: true
