# Do whatever the person does, at the target and the speed that were seen.
reactions:
  - do: [{imitate: true}]
