# Cover up as soon as a strike is predicted, in time to meet it, and then counter.
reactions:
  - when: [shield]
    do: [hook]
  - do:
      - {perform: shield, duration: in_time, start: now}
      - jab
