- id: fatigue-check
  name: fatigue check
  description: Checks every spec of the project.
  entry: fatigue check
  args: ["."]
  language: python
  additional_dependencies: [".[all]"]
  # A changed material or data file can fail a spec that was not touched.
  pass_filenames: false
  always_run: true
