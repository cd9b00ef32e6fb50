name: Dependency update
every: monday at 6am
prompt: |
  Update the dependencies that have a new minor or patch version, run the tests, and commit if they pass.
  Report what you updated, and what you left and why.
permission_preset: full-edit
# The changes land on a branch of their own, which the result names.
worktree: true
max_turns: 60
timeout: 30m
monthly_budget_usd: 20
pause_after_failures: 3
