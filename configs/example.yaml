# The agent's keys, a material and two plain points. The other files here show each type of component,
# templates and raw signals. Keys that are commented out show their default, or an example.
# docs/configuration.md has the rules on units, secrets, other formats, and overrides by variable or flag.

# The ledger and the embedded broker's queue. A relative path starts at this file's folder.
state_dir: state

ledger:
  keep_samples: 30 d # raw samples, for recompute
  samples_limit: 4 GiB # the oldest go sooner if they take more than this
  outbox_limit: 1 GiB # above it, trends that wait for InfluxDB are thinned
  min_free: 64 MiB # with less room on the disk, the agent takes no messages
  commit_interval: 250 ms # how long a message may wait to share a write with others
  commit_messages: 10 # how many a write waits for; at most half of the broker's max_inflight_messages

http:
  listen: 127.0.0.1:8080 # 0.0.0.0:8080 opens it to the network, and needs a token
  # token: ${HTTP_TOKEN} # or token_file; or allow_anonymous: true
  # tls: {cert_file: agent.pem, key_file: agent.key}

log:
  level: info # debug, info, warn or error
  format: text # or json

# With this section the agent runs its own MQTT broker.
broker:
  listen: 127.0.0.1:1883
  # username: gateway # needed off loopback, unless allow_anonymous is true
  # password: ${BROKER_PASSWORD} # or password_file
  # tls: {cert_file: broker.pem, key_file: broker.key}

sources:
  - mqtt:
      topics: ["plant/#"]
      format: json # or tag, waveform, telegraf, influx, senml, number or sparkplug; docs/messages.md shows each
      # channel: "{topic.2}/{name}" # how a channel's name is made
      # paths: {records: data, time: meta.ts, values: readings, quality: q} # for tag also name: and value:, for waveform rate:
      # time_unit: ms # of Unix times; by default their size tells
      # good: [192] # the qualities of a usable value
      # sample_rate: 100 Hz # of waveform blocks that state none
      # clock: trust # leaves a device's clock uncorrected against the time of arrival
      # rebirth: false # never ask a Sparkplug node for its births
      # url: ssl://broker.example:8883 # tcp, ssl, ws or wss; without it, the embedded broker
      # client_id: edge-7 # names the persistent session; the default is derived from the ledger
      # keepalive: 30 s # a stalled link is noticed after about this long
      # username: pipewarden
      # password_file: /run/secrets/mqtt # or password
      # tls: {ca_file: ca.pem, cert_file: client.pem, key_file: client.key, server_name: broker.example}
  # - kafka:
  #     brokers: ["kafka-1:9092", "kafka-2:9092"]
  #     topics: [plant] # keyed by component
  #     group: pipewarden # its agents share the partitions
  #     state_prefix: pipewarden # of the group's own topics; the default is the group
  #     session_timeout: 30 s # after which a silent agent's partitions move
  #     checkpoint_interval: 1 min
  #     tls: true # or the keys above
  #     sasl: {mechanism: scram-sha-512, username: pipewarden, password_file: /run/secrets/kafka} # or plain, scram-sha-256

# Passes the samples from MQTT on to a fleet. It takes tls and sasl as above.
# forward:
#   kafka: {brokers: ["kafka-1:9092"], topic: plant}

# Without this section, results stay in the ledger and the API.
# influxdb:
#   url: http://127.0.0.1:8086
#   org: plant
#   bucket: piping # InfluxDB 1.8: the database, or database/retention-policy
#   token: ${INFLUX_TOKEN} # or token_file; InfluxDB 1.8: user:password
#   trend_interval: 1 s # strain and temperature are summarised over this much event time
#   tls: {ca_file: ca.pem}

ingest:
  lateness: 30 s # a sample may follow a newer one of its channel by this much
  channel_lag: 10 min # a whole channel may trail its point's others by this much more
  max_future: 24 h # a message may lead the agent's clock by this much

# Settles what recordings leave open; see docs/files.md. Each key is also a flag, such as --time-zone.
# files:
#   time_zone: Europe/Berlin # of dates that state none; the default is UTC
#   date_order: dmy # or mdy, ymd
#   time_column: Zeit
#   time_unit: s # of a bare number; or ms, us, ns, min, h, d, excel
#   decimal: comma # or point
#   encoding: windows-1252
#   sheet: [January, February]
#   value_column: Avg # in a file with one tag to a row
#   good_quality: [192]
#   no_data: [-9999] # or none

alerts:
  # Choose the levels with your integrity engineer. A rule or a level may be off, and a component or a point may have its own.
  usage: {warning: 0.5, critical: 0.8} # shares of life
  remaining_life: {warning: 5 y, critical: 1 y, for: 1 h} # to the envelope, at P10
  damage_rate: {warning: 0.1, critical: 0.5, for: 1 h} # shares of life a year, over the last week
  large_cycle: {warning: 0.001, critical: 0.01} # shares of life in one cycle
  # temperature: {warning: 575 degC, critical: 590 degC, keep: 1 h} # the default warns at the limit of the material's data
  ramp_rate: {warning: 10 K/min, critical: off, keep: 24 h}
  f_np: {warning: 0.7, for: 1 h, keep: 24 h}
  sensor: {warning: 1, for: 10 min} # open faults
  silence: {warning: 10 min, critical: 6 h}
  # notify:
  #   - alertmanager: {url: "http://127.0.0.1:9093"}
  #   - webhook: {url: "https://cmms.example/hook", token_file: /run/secrets/hook, name: cmms, level: critical}
  #   - email: {server: "mail.example:587", security: starttls, from: pipewarden@example.com, to: [maintenance@example.com]}
  #   - mqtt: {url: "tcp://127.0.0.1:1883", topic: pipewarden/alerts}

# These two may stand on a component or a point as well.
life: {inspect_at: 0.5, least_history: 28 d, horizon: 100 y}
events: {start: 100 K, shock: 40 K, fast: 10 K/min, settle: 45 min}

report:
  title: Remaining-life report
  # font: ipag.ttf # TrueType, for names that the built-in font cannot print

# Your own materials. Give only what your points use. `pipewarden materials` lists the built-in ones,
# and models.yaml shows the keys of the other damage models.
materials:
  # These numbers only show the form. They describe no real steel.
  my-steel:
    # base: 316h # start from a built-in; each key below then replaces the base's
    poisson: 0.3
    alpha_np: 0.8 # extra damage under non-proportional load
    fatigue:
      model: universal-slope # strain range = a N^-0.12 + b N^-0.6
      a: 0.01 # 3.5 × tensile strength / Young's modulus
      b: 0.6 # fracture ductility ^ 0.6, or fitted
      # by_temperature: [{up_to: 400 degC, a: 0.012, b: 1}, {up_to: 600 degC, a: 0.008, b: 0.6}] # instead of a and b
      # max_range: 2 % # larger cycles are flagged
    creep:
      model: larson-miller # log10 hours = polynomial(log10 MPa) / kelvin - c
      c: 20
      polynomial: [35000, -6000] # from the constant term upwards
      # max_temperature: 650 degC # hotter service is flagged
    envelope: {fatigue: 0.3, creep: 0.3} # its corner; without it, usage is the linear sum
    scatter: {fatigue: 2, creep: 4} # factors on life that hold 90% of specimens
    # For strain from pressure and temperature. Each is one value, or a table from cold to hot.
    youngs_modulus: {20 degC: 200 GPa, 600 degC: 155 GPa}
    expansion: 17 microstrain/K # instantaneous, not the mean from room temperature
    diffusivity: 4.2 mm2/s
    conductivity: 18 W/(m K)

# Names match whatever their letter case and outer spaces. These gauges give mechanical strain.
channels:
  a: {unit: microstrain}
  b: {unit: microstrain}
  c: {unit: microstrain}
  SG-7.axial: {unit: µin/in, min: -8000 microstrain, max: 8000 microstrain} # beyond these, a reading is set aside
  tc: {unit: degC}
  p: {unit: psi, max_gap: 1 h} # longer silences are gaps; the default is five usual intervals
  # header: {unit: bar, on_change: true, max_gap: 8 h} # stored only when it changes; a value holds this long at most

components:
  - name: tee-1
    material: 316h
    pipe: {outer_diameter: 168.3 mm, wall: 11 mm}
    pressure: p # a channel, or a constant such as 17 MPa; above the atmosphere
    points:
      - name: weld
        surface: outer
        rosette:
          layout: rectangular # 0/45/90; delta is 0/60/120; free takes angles
          channels: [a, b, c]
          angle: 0 deg # of the first gauge, from the pipe axis towards the hoop direction
          # angles: [0 deg, 45 deg, 90 deg, 135 deg] # for the free layout: three or more
        # tube: {axial: e, shear: g} # instead: tension and torsion, with engineering shear strain
        temperature: tc # a channel or a constant, on the outer wall
        kt: 1.5 # strain concentration from the gauge to the hot spot; default 1
        sustained_stress: 0 MPa # axial, from weight and the like; adds to the creep stress
        counting:
          method: improved # or conventional
          basis: mises # or principal
          gate: 20 microstrain # smaller ranges are noise

  - name: drain-line
    material: my-steel
    pipe: {outer_diameter: 2.375 in, wall: 0.344 in}
    pressure: 2500 psi
    points:
      - name: socket
        # was: socket-1 # claims the history of its former name; a component takes this key too
        prior: {fatigue: 0.02, creep: 0.15, reason: Invented for this example} # service before monitoring; none withdraws it
        gauge: SG-7.axial # one gauge, along the pipe; or {channel: SG-7.axial, angle: 90 deg}
        temperature: 1000 degF
