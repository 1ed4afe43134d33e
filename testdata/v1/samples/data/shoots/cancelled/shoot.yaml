version: 1
incomplete: true
taken: 2026-12-20T06:39:14Z
simulated: true
frames: []
