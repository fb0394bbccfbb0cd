# The same plant is in plant.toml and plant.json. Its numbers only show the form.
templates:
  weld: {surface: inner, temperature: "TE_{n}.AV_0#", kt: 1.50}
materials:
  steel:
    base: 316h
    youngs_modulus: {20 degC: 200 GPa, 600 degC: 155 GPa}
channels:
  TE_{n}.AV_0#: {for_each: {n: 01..02}, unit: °F}
  A:
    unit: mV/V
    zero: 0.25 mV/V
    bridge: {circuit: half-poisson, gauge_factor: 2.1, poisson: 0.3, resistance: 120 ohm, lead_resistance: 1.5 ohm}
    compensation: {temperature: 20 degC, thermal_output: [-30, 1.5], gauge_factor_change: 1 %/100K, reference: 24 degC}
    backup: [b, dummy]
    replaced: 2026-03-04
  b:
    unit: microstrain
    compensation: {dummy: dummy, temperature: v, gauge_factor_change: 1 %/100K, reference: 24 degC}
  dummy: {unit: microstrain, on_change: true, max_gap: 1 h}
  v: {unit: mV, thermocouple: {type: K, cold_junction: te_01.av_0#}}
components:
  - name: Überhitzer
    material: steel
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: 17 MPa
    points:
      - {template: weld, name: "W{n}", for_each: {n: 01..02}}
      - name: 1.10
        gauge: a
        temperature: 500 degC
        model:
          design_factors: {life: 1000}
          notch: {method: peak-over-kt, nominal_strain: 1000 microstrain, peak_strain: 2500 microstrain}
