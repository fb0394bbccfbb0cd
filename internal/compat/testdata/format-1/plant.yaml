# The plant of the records beside this file. Neither it nor they may ever change.
# Its constants are invented, and describe no real steel or component.
# Where a line ends in "# earlier: A -> B", the first part of the history was counted with B in place of A.

materials:
  test-steel:
    base: 316h
    alpha_np: 0.6
    yield_strength: 230 MPa
    tensile_strength: 540 MPa
    cyclic: {strength: 900 MPa, exponent: 0.15}
    shear_weight: 0.9
    fatigue:
      {model: coffin-manson, strength: 900 MPa, modulus: 190 GPa, b: -0.1, ductility: 0.25, c: -0.5,
       min_range: 0.2 %, max_range: 0.5 %, max_temperature: 650 degC}
    fatemi_socie_k: 0.6
    ohkawa: {k: 1.4}
    creep_threshold: 425 degC
    creep: {c: 20, polynomial: [35000, -6000], max_stress: 200 MPa}
    creep_rate: {model: norton, a: 2000, n: 7, activation_energy: 400 kJ/mol}
    nmcfl: {frequency: 0.14 Hz, k: 0.9, beta: 0.6, chi: 2, slowest: 0.0005 Hz}
    relaxation: {a: 0.3, m: 0.15}
    ductility: {creep: 20 %, fast: 90 %}
  no-creep-law:
    poisson: 0.3
    fatigue: {model: universal-slope, a: 0.01, b: 0.6}
    creep_threshold: 425 degC

channels:
  header.g: {unit: microstrain, max_gap: 7 h}
  header.tc: {unit: degC, max_gap: 7 h}
  header.p: {unit: MPa, max_gap: 7 h}
  "models.{g}": {for_each: {g: [a, b, c]}, unit: microstrain}
  models.tc: {unit: degC}
  "shaken.{g}": {for_each: {g: [a, b, c]}, unit: microstrain}
  shaken.tc: {unit: degC}
  "voting.{g}": {for_each: {g: [a, b, c, d, e, drifting]}, unit: microstrain}
  "thick.{g}": {for_each: {g: [a, b]}, unit: microstrain}
  thick.c: {unit: microstrain, replaced: [2024-05-20T00:14:00Z]}
  thick.tc: {unit: degC, backup: thick.spare}
  thick.p: {unit: MPa, on_change: true, max_gap: 1 h}
  "thick.{t}": {for_each: {t: [spare, skin, deep, top, side, bottom, fluid]}, unit: degC}
  stalled.spiking: {unit: microstrain}
  stalled.replaced: {unit: microstrain, replaced: [2024-05-20T00:10:00Z]}
  stalled.tc: {unit: degC}
  leaping.g: {unit: microstrain}
  leaping.tc: {unit: degC}
  nozzle.p: {unit: MPa}
  nozzle.g: {unit: microstrain}
  nozzle.tc: {unit: degC}
  hot.g: {unit: microstrain}
  hot.tc: {unit: degC, backup: hot.spare}
  "hot.{t}": {for_each: {t: [spare, brief, failing, dead, ended]}, unit: degC}
  raw.g:
    unit: mV/V
    bridge: {circuit: quarter, gauge_factor: 2.05, resistance: 120 ohm, lead_resistance: 1.4 ohm}
    zero: 0.12 mV/V
    transverse_sensitivity: 0.6 %
    compensation:
      {temperature: raw.tc, thermal_output: [-68, 3.1, 0.002], gauge_factor_change: -1.2 %/100K, reference: 24 degC}
  raw.tc: {unit: mV, thermocouple: {type: K, cold_junction: raw.terminals}, lag: 1.5 s, noise: 0.08 K}
  raw.terminals: {unit: degC}
  "live.{g}": {for_each: {g: [timed, untimed, bulk]}, unit: microstrain}
  edge.g: {unit: microstrain}
  edge.tc: {unit: degC, on_change: true, max_gap: 1 h}

components:
  # Twenty weeks of starts, stops, trips and shocks.
  - name: header
    material: test-steel
    pipe: {outer_diameter: 273 mm, wall: 25 mm}
    pressure: header.p
    alerts: {usage: {warning: 0.1, critical: 0.9}, remaining_life: {warning: 50 y, for: 1 h}}
    life: {inspect_at: 0.3}
    points:
      - name: weld
        gauge: header.g
        temperature: header.tc
        kt: 1.6 # earlier: 1.6 -> 1.5
        prior: {fatigue: 0.02, creep: 0.15, reason: an earlier assessment}
        model: {f_np: time}
        compare:
          - {name: exhaustion, creep: mod-nmcfl}
      - {name: bore, surface: inner, temperature: header.tc, striping: none}
      - {name: spent, temperature: header.tc, prior: {creep: 0.4, reason: a survey}} # earlier: spent -> retired

  # Every criterion and creep rule.
  - name: models
    material: test-steel
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: 12 MPa
    points:
      - name: compared
        rosette: {layout: rectangular, channels: [models.a, models.b, models.c]}
        temperature: models.tc
        kt: 1.8
        ks: 1.3
        counting: {basis: principal}
        model: {compression: 0.5}
        compare:
          - fatemi-socie
          - mises-strain
          - mises-stress
          - tresca
          - rankine
          - gough
          - lee
          - modified-lee
          - brown-miller-peak
          - brown-miller-amplitude
      - name: planes
        rosette: {layout: rectangular, channels: [models.a, models.b, models.c]}
        temperature: models.tc
        kt: 1.4
        model: {fatigue: fatemi-socie}
        compare:
          - {name: as-published, counting: {method: conventional, basis: principal}, f_np: time}
          - {name: per-cycle, f_np: cycle, form: plastic-term}
          - {name: in-stress, path: stress, counting: {basis: mises}}
          - {name: design, design_factors: {strain: 2, life: 20}, mean_stress: goodman}
          - {name: nmcfl, creep: nmcfl, interaction: linear}
          - {name: mod-nmcfl, creep: mod-nmcfl, interaction: linear}
          - {name: neuber, notch: neuber}
          - {name: fe-mean, notch: {method: profile-mean, file: notch.csv, nominal_strain: 0.35 %, fatigue_limit: 0.2 %}}
          - {name: fe-peak, notch: {method: peak-over-kt, peak_strain: 1.1 %, nominal_strain: 0.35 %}}

  # Enough reversals to book blocks on two levels, at one of two angles.
  - name: shaken
    material: test-steel
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    points:
      - name: section
        temperature: shaken.tc
        section: [{channel: shaken.a, at: 0 deg}, {channel: shaken.b, at: 90 deg}, {channel: shaken.c, at: 270 deg}]
        angles: [0 deg, 90 deg]

  # Spare gauges, which can blame a faulty one or cannot.
  - name: voting
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    points:
      - name: outvoted
        model: {f_np: time}
        rosette:
          angles: [0 deg, 45 deg, 90 deg, 135 deg, 30 deg]
          channels: [voting.a, voting.b, voting.c, voting.d, voting.e]
      - name: split
        rosette: {angles: [0 deg, 45 deg, 90 deg, 135 deg], channels: [voting.a, voting.b, voting.c, voting.drifting]}

  # Each kind of wall. It is thick, so steps with faults are still waiting for it.
  - name: thick
    material: 316h
    pipe: {outer_diameter: 406 mm, wall: 40 mm}
    pressure: thick.p
    points:
      - name: backed-up
        surface: inner
        temperature: thick.tc
        rosette: {layout: delta, channels: [thick.a, thick.b, thick.c], angle: 10 deg}
      - {name: two-depths, surface: inner, temperature: thick.skin, deep_temperature: {channel: thick.deep, depth: 30 mm}}
      - {name: fluid, surface: inner, fluid: {channel: thick.fluid, film_coefficient: 12 kW/(m2 K)}}
      - name: stratified
        surface: inner
        angles: [0 deg, 90 deg, 180 deg]
        compare: [mises-strain]
        stratification:
          restraint: 0.8
          thermocouples: [{channel: thick.top, at: 0 deg}, {channel: thick.side, at: 90 deg}, {channel: thick.bottom, at: 180 deg}]

  # The thermocouple lags, so the gauges' faults have been judged but not yet counted.
  - name: stalled
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    points:
      - {name: "{g}", for_each: {g: [spiking, replaced]}, gauge: "stalled.{g}", temperature: stalled.tc}

  # Its logger's clock leaps ahead.
  - name: leaping
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    points:
      - {name: weld, gauge: leaping.g, temperature: leaping.tc}

  # Two of its inputs appear after the path has opened.
  - name: nozzle
    type: nozzle
    material: 316h
    pipe: {outer_diameter: 1200 mm, wall: 20 mm}
    branch: {outer_diameter: 219.1 mm, wall: 12 mm}
    pressure: nozzle.p
    points:
      - name: corner
        location: corner
        surface: inner
        temperature: nozzle.tc
        pipe: {outer_diameter: 219.1 mm, wall: 12 mm}
        transfer:
          pressure: [-0.4, 7.5, 0]
          thermal: [0.9, 1.6, 0]
          channels: [{channel: nozzle.g, per: 100 microstrain, stress: [4 MPa, 11 MPa, 2 MPa]}]

  - name: hot
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: 5 MPa
    points:
      - {name: beyond-the-data, surface: inner, temperature: hot.tc}
      - {name: just-begun, surface: inner, temperature: hot.brief, pipe: {outer_diameter: 406 mm, wall: 40 mm}}
      - {name: blind, gauge: hot.g, temperature: hot.failing, model: {f_np: time}}
      - {name: never-seen, gauge: {channel: hot.g, angle: 30 deg}, temperature: hot.dead}
      - name: interrupted
        surface: inner
        temperature: hot.ended
        pipe: {outer_diameter: 168.3 mm, wall: 12 mm} # earlier: 12 mm -> 11 mm

  - name: unassessed
    material: no-creep-law
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: 5 MPa
    points:
      - {name: weld, gauge: raw.g, temperature: raw.tc}

  # What it counts depends on when its messages arrived, or on when the agent was restarted.
  - name: live
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    points:
      - {name: "{g}", for_each: {g: [timed, untimed, bulk]}, gauge: "live.{g}"}
      - {name: on-change, gauge: edge.g, temperature: edge.tc}

  # A Sparkplug node feeds it.
  - name: edge
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    points:
      - {name: weld, gauge: edge.g}
