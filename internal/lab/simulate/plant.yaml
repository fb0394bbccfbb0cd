# The demo's plant. Its data is simulated, and its dimensions and stress indices are invented.
broker: {listen: "127.0.0.1:0"}
sources:
  - mqtt: {topics: ["plant/#"]}
ingest: {max_future: 3650 d} # it runs faster than the clock
report: {title: Remaining-life report on a simulated plant}
channels:
  header.skin: {unit: degC, interval: 1 min}
  steam.pressure: {unit: MPa}
  steam.temperature: {unit: degC}
  tee.a: {unit: microstrain}
  tee.b: {unit: microstrain}
  tee.c: {unit: microstrain}
  drain.gauge: {unit: microstrain}
components:
  - name: outlet-header
    type: header
    material: 316h
    pipe: {outer_diameter: 355.6 mm, wall: 45 mm}
    holes: {diameter: 32 mm, pitch: 110 mm}
    pressure: steam.pressure
    points:
      - {name: ligament, location: ligament, surface: inner, temperature: header.skin, indices: {pressure: 2.8, thermal: 2}, kt: 1.9, striping: none}
  - name: mixing-tee
    type: tee
    material: 316h
    pipe: {outer_diameter: 323.9 mm, wall: 36 mm}
    branch: {outer_diameter: 168.3 mm, wall: 18.3 mm}
    pressure: steam.pressure
    alerts: &steam {ramp_rate: off} # these read the steam, not the metal
    points:
      - {name: branch-weld, location: branch, rosette: {layout: rectangular, channels: [tee.a, tee.b, tee.c]}, temperature: steam.temperature, kt: 1.4}
  - name: main-steam
    material: grade-91
    pipe: {outer_diameter: 355.6 mm, wall: 22 mm}
    pressure: steam.pressure
    alerts: *steam
    points:
      - name: girth-weld
        temperature: steam.temperature
        prior: {creep: 0.49, reason: Service before monitoring (simulated)}
  - name: drain-line
    material: 316h
    points:
      - {name: socket, gauge: drain.gauge, kt: 2.5, temperature: 300 degC}
