# Every damage model and its constants. docs/models.md explains them.
# These numbers only show the form. They describe no real steel: `pipewarden fit` finds yours.

materials:
  test-steel:
    base: 316h
    title: An invented steel
    alpha_np: {from: hardening, hardening: 0.3, lattice: fcc} # or {from: tensile, lattice: bcc}, or a number
    form: total # that alpha_np belongs to, and so the default of its points; or plastic-term
    yield_strength: 230 MPa # these two, and each of cyclic's, may be tables by temperature
    tensile_strength: 540 MPa
    cyclic: {strength: 900 MPa, exponent: 0.15} # K' and n'
    shear_weight: 1 # our own term: below 1, shear does less damage than Mises has it

    # Each form may instead be listed under by_temperature, with up_to.
    fatigue:
      {model: coffin-manson, strength: 900 MPa, modulus: 190 GPa, b: -0.1, ductility: 0.25, c: -0.5,
       min_range: 0.2 %, max_range: 2 %, max_temperature: 600 degC}
    # fatigue: {model: langer, b: 0.3, exponent: 0.5, limit: 0.001} # amplitude = b N^-exponent + limit
    # fatigue: {model: table, table: {100: 3 %, 1e4: 0.6 %, 1e6: 0.25 %}} # cycles: strain range
    # shear_fatigue: ... # in the same forms; without it, Fatemi-Socie is matched to the axial curve
    fatemi_socie_k: 0.6
    ohkawa: {k: 1.4} # lee_beta, modified_lee_beta, peak_slope and amplitude_slope default to the paper's

    creep_threshold: 425 degC # hotter service with no creep law is an error
    creep: {c: 20, polynomial: [35000, -6000], max_stress: 400 MPa}
    creep_rate: {model: norton, a: 2000, n: 7, activation_energy: 400 kJ/mol} # per hour and in MPa; or none
    # creep_rate: {model: kocks-mecking, a: -0.25, b: -0.5, burgers_vector: 2e-7 mm, reference_rate: 1e11}
    nmcfl: {frequency: 0.14 Hz, k: 0.9, beta: 0.6, chi: 2, slowest: 0.0005 Hz} # or exponent, for (k - 1) beta
    relaxation: {a: 0.3, m: 0.15} # stress falls as exp(-a hours^m)
    ductility: {creep: 20 %, fast: 90 %}

    sources: # shown by `pipewarden materials`
      fatigue: Invented for this example.

channels:
  "{g}": {for_each: {g: [a, b, c]}, unit: microstrain}
  tc: {unit: degC}

components:
  - name: tee-1
    material: test-steel
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: 12 MPa
    points:
      - name: weld
        rosette: {layout: rectangular, channels: [a, b, c]}
        temperature: tc
        kt: 1.8
        ks: 1.3 # the concentration of shear; the default is kt

        model: # this one governs usage and alerts; the values are the defaults
          fatigue: itoh-sakane
          form: total # or plastic-term
          f_np: local # or block, cycle or time
          path: strain # or stress
          notch: kt # or neuber, or as below
          mean_stress: none # or goodman
          design_factors: {strain: 1, life: 1}
          creep: time-fraction # or nmcfl, or mod-nmcfl
          compression: 1 # the weight of creep under a compressive local stress
          hold: {shortest: 1 min, band: 50 microstrain}
          interaction: bilinear # through the material's corner; or linear

        compare: # these are only reported
          - fatemi-socie
          - mises-strain
          - modified-lee # or mises-stress, tresca, rankine, gough, lee, brown-miller-peak, brown-miller-amplitude
          - {name: as-published, counting: {method: conventional, basis: principal}, f_np: time}
          - {name: design, design_factors: {strain: 2, life: 20}, mean_stress: goodman}
          - {name: nmcfl, creep: nmcfl, interaction: linear}
          - {name: mod-nmcfl, creep: mod-nmcfl, interaction: linear}
          # Strains here are amplitudes: the file holds the FE result for that nominal one.
          - {name: fe-mean, notch: {method: profile-mean, file: notch-profile.csv, nominal_strain: 0.35 %, fatigue_limit: 0.2 %}}
          - {name: fe-peak, notch: {method: peak-over-kt, peak_strain: 1.1 %, nominal_strain: 0.35 %}}
