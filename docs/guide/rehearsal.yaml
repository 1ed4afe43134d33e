# A small simulated rig whose lens has glare and whose sensor is not quite linear, so that there is something to measure.
simulator:
  size: 480x360
  faults: [glare, sag]
