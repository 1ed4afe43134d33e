version: 1
data: data
simulator: {enabled: true, size: 160x120}
camera: {driver: u3v}
wheel: {driver: fw102c, settle: 1ms}
radiometer: {driver: cs2000}
shoot: {correction_average: 2}
