# Straight pipe: the bore from outside, bending around a section, stratification, and 200 welds from a template.
# Dimensions and indices in these examples are invented. Take yours from drawings, your design code or an FE model.

templates:
  girth-weld:
    surface: inner # where cracks start; on a plain pipe the default is outer
    temperature: "TE-{point}" # {point} and {component} are the names; placeholders need quotes
    kt: 1.8
    striping: none # no streams mix here, so what the wall hides needs no warning

channels:
  p: {unit: MPa}
  "TE-W{n}": {for_each: {n: 001..200}, unit: degC, interval: 2 s} # check foresees the bandwidth from the interval
  "{gauge}": {for_each: {gauge: [sg-top, sg-left, sg-right, sg-oblique]}, unit: microstrain}
  "surge.{place}": {for_each: {place: [top, side, bottom]}, unit: degC}

components:
  - name: main-steam
    type: pipe # the default
    material: 316h
    pipe: {outer_diameter: 273 mm, wall: 32 mm}
    pressure: p
    points:
      # W001 to W200. Keys given here replace the template's.
      - {template: girth-weld, name: "W{n}", for_each: {n: 001..200}}

      - name: anchor
        temperature: TE-W001
        # Three axial gauges give force and bending; an oblique one adds torsion.
        section:
          - {channel: sg-top, at: 0 deg} # around the section, from its top
          - {channel: sg-right, at: 120 deg}
          - {channel: sg-left, at: 240 deg}
          - {channel: sg-oblique, at: 60 deg, angle: 45 deg} # from the pipe axis
        # angles: [0 deg, 90 deg, 180 deg, 270 deg] # where to assess; the default is every 15 deg

  - name: surge-line
    material: 316h
    pipe: {outer_diameter: 323.9 mm, wall: 28 mm}
    pressure: 15.5 MPa
    points:
      - name: horizontal-run
        surface: inner
        stratification:
          restraint: 1 # held straight; 0 is free to bow
          thermocouples: # on one side, which the other mirrors, or all round
            - {channel: surge.top, at: 0 deg}
            - {channel: surge.side, at: 90 deg}
            - {channel: surge.bottom, at: 180 deg}
