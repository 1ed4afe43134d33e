# The simulated rig. Its instruments speak the wire protocols, so the real drivers run.
version: 1
simulator:
  enabled: true
  size: 960x720
  # seed: 1
  # light: A                # an illuminant; artificial sunlight by default
  # lamp_drift: 0.001       # the share of its output that the lamp gains with each frame
  # faults: all             # of a real lens and sensor; or some of [distortion, defocus, glare, sag]
  # prompts: true           # wait for the operator, as a real rig does
camera: {driver: u3v}
wheel: {driver: fw102c}     # or lambda, ifw
radiometer: {driver: cs1000} # or cs2000, pr655, jeti
