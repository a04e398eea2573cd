sequence:
  - jab
  - {perform: jab, mirrored: true, start: after}
  - {perform: hook, duration: 1.2, target: [0.55, -0.1, 0.55]}
repeat: false
follow: false
mirrored: false
reactions:
  - when: [jab, hook]
    do: [{perform: shield, duration: in_time, start: now}, uppercut]
  - do: [{imitate: true}]
