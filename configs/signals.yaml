# Raw thermocouples and bridges, backups, and a replaced gauge. docs/sensors.md has the rules.
# The gauge data are invented: take yours from the packet.

templates:
  hot-gauge:
    unit: mV/V # positive in tension
    bridge:
      circuit: quarter # or half-poisson, half-bending, full-poisson, full-bending, full-bending-poisson
      gauge_factor: 2.05
      resistance: 120 ohm
      lead_resistance: 1.4 ohm # of one lead
      # poisson: 0.3 # for the circuits with a gauge across the load
    # zero: 0.12 mV/V # what the gauge gives on the cold, unloaded pipe
    transverse_sensitivity: 0.6 %
    compensation:
      temperature: tc
      thermal_output: [-68, 3.1, 0.012] # microstrain on the free pipe, as a polynomial in degC from the constant term up
      # dummy: unloaded-gauge # instead: the channel of a gauge that feels the heat but no stress
      gauge_factor_change: -1.2 %/100K
      reference: 24 degC # at which gauge_factor holds

channels:
  terminals: {unit: degC}
  tc:
    unit: mV
    thermocouple: {type: K, cold_junction: terminals} # K, N, J, T or E; a channel or a constant
    lag: 1.5 s # its time constant as mounted
    noise: 0.08 K # standard deviation; without it, it is measured
    backup: tc-spare # or a list, best first
  tc-spare: {unit: degC}
  p:
    unit: MPa
    stuck_after: never # it keeps one value for days; or a duration
    as_measured: true # its steps and straight lines are real, and no historian made them
  a: {template: hot-gauge}
  b: {template: hot-gauge}
  c:
    template: hot-gauge
    shunt: 1000 microstrain # a sudden step of this size and back is its calibration, and no load
    replaced: # or re-zeroed: a time, a day, or a span
      - 2026-03-04T10:32:00Z
      - 2026-09-15
      - {from: 2027-02-01, to: 2027-02-20}

components:
  - name: reheat-line
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: p
    points:
      - {name: weld, surface: inner, temperature: tc, rosette: {layout: rectangular, channels: [a, b, c]}, striping: none}
