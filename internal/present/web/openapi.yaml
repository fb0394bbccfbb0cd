openapi: 3.0.3
info:
  title: Pipewarden
  version: "1"
  description: Strain is a fraction, temperature is in °C, and damage is a fraction of life. docs/results.md explains each field. Later releases may add fields.
security: [{}, {token: []}, {browser: []}]
paths:
  /healthz:
    get:
      summary: Whether every source is subscribed and the disk has room
      security: []
      responses:
        "200": {description: It is counting, content: &text {text/plain: {schema: {type: string}}}}
        "503": {description: The causes, content: *text}
  /metrics:
    get:
      summary: Prometheus metrics
      responses: {"200": {description: The metrics, content: *text}, default: &error {$ref: "#/components/responses/Error"}}
  /api/v1/openapi.yaml:
    get:
      summary: This description
      responses: {"200": {description: OpenAPI 3.0, content: {application/yaml: {}}}, default: *error}
  /api/v1/points:
    get:
      summary: Every point's result, whichever agent owns it
      responses:
        "200":
          description: In the configuration's order
          content:
            application/json:
              schema:
                type: object
                required: [points, retired, input, problems, simulated]
                properties:
                  points: &results {type: array, items: {$ref: "#/components/schemas/Result"}}
                  retired: *results
                  input: {type: object, properties: {messages: &integer {type: integer}, samples: *integer, set_aside: &counts {type: object, additionalProperties: *integer}}}
                  problems: &strings {type: array, items: &string {type: string}}
                  simulated: &boolean {type: boolean}
        default: *error
  /api/v1/cycles:
    get:
      summary: A point's latest cycles, booked and open
      parameters: &list
        - &component {name: component, in: query, required: true, schema: *string}
        - &point {name: point, in: query, required: true, schema: *string}
        - &limit {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 100000, default: 1000}}
      responses:
        "200": {description: Newest first, content: {application/json: {schema: {type: object, required: [cycles], properties: {cycles: {type: array, items: {$ref: "#/components/schemas/Cycle"}}}}}}}
        default: *error
  /api/v1/faults:
    get:
      summary: A point's latest sensor faults
      parameters: *list
      responses:
        "200": {description: Newest first, content: {application/json: {schema: {type: object, required: [faults], properties: {faults: &faults {type: array, items: {$ref: "#/components/schemas/Fault"}}}}}}}
        default: *error
  /api/v1/settings:
    get:
      summary: The settings that a point was counted under
      parameters: *list
      responses:
        "200": {description: Newest first, content: {application/json: {schema: {type: object, required: [spans], properties: {spans: &spans {type: array, items: {$ref: "#/components/schemas/Span"}}}}}}}
        default: *error
  /api/v1/days:
    get:
      summary: A point's damage day by day
      parameters: *list
      responses:
        "200": {description: Newest first, content: {application/json: {schema: {type: object, required: [days], properties: {days: {type: array, items: {$ref: "#/components/schemas/Day"}}}}}}}
        default: *error
  /api/v1/events:
    get:
      summary: A point's starts, stops, trips and shocks
      parameters: *list
      responses:
        "200": {description: Costliest first, content: {application/json: {schema: {type: object, required: [events], properties: {events: {type: array, items: {$ref: "#/components/schemas/Event"}}}}}}}
        default: *error
  /api/v1/what-if:
    get:
      summary: A point's forecast if the plant were run otherwise
      parameters:
        - *component
        - *point
        - {name: starts_per_year, in: query, schema: {type: number, minimum: 0, maximum: 2000}}
        - {name: hotter, in: query, description: In K, schema: {type: number, minimum: -100, maximum: 100, default: 0}}
        - {name: ramp, in: query, description: Times the usual rate, schema: {type: number, minimum: 0.1, maximum: 10, default: 1}}
      responses:
        "200":
          description: Before and after
          content:
            application/json:
              schema:
                type: object
                properties: {component: *string, name: *string, starts_per_year: &number {type: number}, before: &life {$ref: "#/components/schemas/Life"}, after: *life, notes: *strings}
        default: *error
  /api/v1/alerts:
    get:
      summary: This agent's latest changes of alert state
      parameters: [*limit]
      responses:
        "200": {description: Newest first, content: {application/json: {schema: {type: object, required: [alerts], properties: {alerts: &alerts {type: array, items: {$ref: "#/components/schemas/Alert"}}}}}}}
        default: *error
  /api/v1/acknowledge:
    post:
      summary: Acknowledge a point's firing alerts of one rule
      description: It answers 403 to another site's page, and 409 if nothing waits or another agent owns the point.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [component, point, rule, by]
              properties:
                component: *string
                point: *string
                rule: &rule {type: string, enum: [assessment, usage, remaining_life, damage_rate, large_cycle, temperature, ramp_rate, f_np, sensor, silence]}
                by: {type: string, minLength: 1, maxLength: 200}
                note: {type: string, maxLength: 1000}
      responses:
        "200": {description: It is stored, content: {application/json: {schema: {type: object, properties: {acknowledged: *boolean}}}}}
        default: *error
  /api/v1/report:
    get:
      summary: The remaining-life report
      parameters:
        - {name: format, in: query, schema: {type: string, enum: [pdf, html, xlsx, json], default: pdf}}
        - {name: from, in: query, schema: &date {type: string, format: date}}
        - {name: to, in: query, schema: *date}
      responses:
        "200":
          description: A file; docs/report.md describes it
          content: {application/pdf: {}, text/html: {}, application/json: {}, application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}}
        default: *error
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
    browser: {type: http, scheme: basic, description: The token as the password of any user}
  responses:
    Error: {description: The cause, content: {application/json: {schema: {type: object, required: [error], properties: {error: *string}}}}}
  schemas:
    Result:
      type: object
      required: [component, name, samples, fatigue_damage, creep_damage, usage, f_np, max_range, coverage, life, alert, warnings]
      properties:
        component: *string
        name: *string
        samples: *integer
        fatigue_damage: *number
        booked_fatigue_damage: *number
        creep_damage: &optional {type: number, nullable: true}
        creep_parts: {type: object, properties: {reference: *number, tension: *number, compression: *number}}
        usage: *number
        f_np: *number
        max_range: *number
        cycle_count: *number
        error: *string
        model: *string
        holds: {type: object, properties: {count: *integer, tension_hours: *number, compression_hours: *number}}
        critical_plane: &plane {type: object, properties: {angle: *number, inclination: *number, slip: *number}}
        prior: {type: object, properties: {fatigue: *number, creep: *number, reason: *string}}
        spans: *spans
        agent: *string
        first_time: &moment {type: string, format: date-time, nullable: true}
        last_time: *moment
        unmonitored_hours: *number
        gaps: *integer
        coverage: *number
        degraded: *boolean
        degraded_hours: *number
        fault_count: *integer
        faults: *faults
        rests_on:
          type: object
          properties:
            {doubted_fatigue: *number, doubted_creep: *number, gap_fatigue: *number, gap_creep: *number, cause: *string, cycle_cause: *string}
        bandwidth_hz: *optional
        angle: *optional
        angles: {type: array, items: {type: object, properties: {angle: *number, fatigue_damage: *number, creep_damage: *number, max_range: *number}}}
        set_aside: *counts
        alert: {type: string, enum: ["", warning, critical]}
        alerts: *alerts
        life: *life
        lately:
          type: object
          properties: {usage_per_year: *number, temperature: *optional, costliest_cycle: {nullable: true, allOf: [{$ref: "#/components/schemas/Cycle"}]}}
        duty:
          type: object
          properties:
            {starts: *integer, stops: *integer, trips: *integer, shocks: *integer, start_from: *number, start_to: *number, start_ramp: *number, stop_ramp: *number,
             ramped_fatigue: *number, tripped_fatigue: *number, creep: *number, creep_temperature: *number, creep_pressure: *number}
        warnings: &warnings {type: array, items: {type: object, properties: {code: *string, message: *string}}}
        comparisons:
          type: array
          items:
            type: object
            properties:
              {model: *string, since: *moment, fatigue_damage: *number, creep_damage: *number, usage: *number, max_range: *number, angle: *number,
               critical_plane: *plane, warnings: *warnings}
    Life:
      type: object
      required: [status, envelope, inspection, due, covers]
      properties:
        status: {type: string, enum: [forecast, not enough history, beyond the horizon, not assessed]}
        as_of: *moment
        envelope: &dates {type: object, properties: {p10: *moment, p50: *moment, p90: *moment}}
        inspection: *dates
        inspect_at: *number
        due: *boolean
        covers: *string
        pace:
          type: object
          properties: {per_hour: &damage {type: object, properties: {fatigue: *number, creep: *number}}, unseen: *damage, monitored_hours: *number, spread: *number, skew: *number}
    Cycle:
      type: object
      properties:
        {start: &time {type: string, format: date-time}, end: *time, range: *number, mean: *number, count: *number, axis: *integer, level: *integer, angle: *number,
         temperature: *optional, f_np: *number, damage: *number, open: *boolean}
    Fault:
      type: object
      properties: {channel: *string, reason: *string, action: *string, substitute: *string, start: *time, end: *time, open: *boolean}
    Span:
      type: object
      properties: {start: *time, hash: *string, version: *string, settings: *string}
    Day:
      type: object
      properties: {start: *time, end: *time, monitored_hours: *number, fatigue: *number, creep: *number, usage: *number}
    Event:
      type: object
      properties:
        {kind: {type: string, enum: [start, stop, trip, shock, swing]}, start: *time, end: *time, from: *number, to: *number, swing: *number, ramp: *number,
         fatigue: *number, creep: *number, cost: *number, open: *boolean}
    Alert:
      type: object
      required: [time, component, point, rule, level, state, message]
      properties:
        time: *time
        component: *string
        point: *string
        rule: *rule
        level: {type: string, enum: [warning, critical]}
        state: {type: string, enum: [pending, firing, acknowledged, resolved]}
        value: *number
        threshold: *number
        message: *string
        last_met: *time
        acknowledged: {type: object, properties: {time: *time, by: *string, note: *string}}
