-- The tables of ledger format 1, to which migrations.go applies each later format.
-- Times are Unix nanoseconds. docs/formats.md explains each table.

CREATE TABLE agent (
    id TEXT NOT NULL
) STRICT;

CREATE TABLE points (
    id         INTEGER PRIMARY KEY,
    key        TEXT NOT NULL UNIQUE,       -- component and name, without letter case
    component  TEXT NOT NULL,
    name       TEXT NOT NULL,
    state      BLOB                        -- the engine's checkpoint, then its CRC-32
) STRICT;

-- These two are apart from points, so that writing them does not rewrite a state.
CREATE TABLE positions (
    point_id   INTEGER PRIMARY KEY REFERENCES points,
    journal_id INTEGER NOT NULL, -- the last journal entry that its state includes
    born       INTEGER NOT NULL  -- the last one from before the point was configured
) STRICT;

CREATE TABLE results (
    point_id INTEGER PRIMARY KEY REFERENCES points,
    result   TEXT NOT NULL -- JSON, for reading without the engine
) STRICT;

CREATE TABLE journal (
    id      INTEGER PRIMARY KEY, -- from the counter journal.entries
    samples BLOB NOT NULL
) STRICT;

-- A base is where a recomputation can start. It is filled a few points at a time.
CREATE TABLE bases (
    id            INTEGER PRIMARY KEY,
    taken         INTEGER NOT NULL,
    journal_id    INTEGER NOT NULL, -- the last entry from before it was begun
    journal_bytes INTEGER NOT NULL,
    complete      INTEGER NOT NULL
) STRICT;

-- A point's state in a base, and how far the journal and the tables had come with it.
CREATE TABLE base_states (
    base_id    INTEGER NOT NULL REFERENCES bases ON DELETE CASCADE,
    point_id   INTEGER NOT NULL REFERENCES points,
    journal_id INTEGER NOT NULL,
    cycle_id   INTEGER NOT NULL,
    gap_id     INTEGER NOT NULL,
    fault_id   INTEGER NOT NULL,
    day_id     INTEGER NOT NULL,
    event_id   INTEGER NOT NULL,
    state      BLOB,
    PRIMARY KEY (base_id, point_id)
) STRICT;

CREATE TABLE memos (
    name  TEXT PRIMARY KEY,
    value BLOB NOT NULL -- what a source's decoder remembers, then its CRC-32
) STRICT;

CREATE TABLE imports (
    sha256   TEXT PRIMARY KEY,
    name     TEXT NOT NULL,
    imported INTEGER NOT NULL
) STRICT;

CREATE TABLE cycles (
    id          INTEGER PRIMARY KEY,
    point_id    INTEGER NOT NULL REFERENCES points,
    angle       REAL,             -- around the section; null unless the point has several
    axis        INTEGER NOT NULL,
    level       INTEGER NOT NULL,
    start_time  INTEGER NOT NULL,
    end_time    INTEGER NOT NULL,
    range       REAL NOT NULL,
    mean        REAL NOT NULL,
    count       REAL NOT NULL,
    temperature REAL,
    f_np        REAL NOT NULL,
    damage      REAL NOT NULL
) STRICT;
CREATE INDEX cycles_by_time ON cycles (point_id, end_time);

CREATE TABLE gaps (
    id         INTEGER PRIMARY KEY,
    point_id   INTEGER NOT NULL REFERENCES points,
    start_time INTEGER NOT NULL,
    end_time   INTEGER NOT NULL,
    channel    TEXT NOT NULL
) STRICT;

CREATE TABLE faults (
    id         INTEGER PRIMARY KEY,
    point_id   INTEGER NOT NULL REFERENCES points,
    start_time INTEGER NOT NULL,
    end_time   INTEGER NOT NULL,
    channel    TEXT NOT NULL,
    reason     TEXT NOT NULL,
    action     TEXT NOT NULL,
    substitute TEXT NOT NULL
) STRICT;
CREATE INDEX faults_by_time ON faults (point_id, start_time);

CREATE TABLE days (
    id              INTEGER PRIMARY KEY,
    point_id        INTEGER NOT NULL REFERENCES points,
    start_time      INTEGER NOT NULL,
    end_time        INTEGER NOT NULL,
    monitored_hours REAL NOT NULL,
    fatigue         REAL NOT NULL,
    creep           REAL NOT NULL,
    usage           REAL NOT NULL, -- in all, at its end
    -- Running totals over the point's days, so that a long history can be outlined from a few rows.
    number          INTEGER NOT NULL,
    total_hours     REAL NOT NULL,
    total_fatigue   REAL NOT NULL,
    total_creep     REAL NOT NULL
) STRICT;
CREATE INDEX days_by_point ON days (point_id, number);

CREATE TABLE events (
    id         INTEGER PRIMARY KEY,
    point_id   INTEGER NOT NULL REFERENCES points,
    start_time INTEGER NOT NULL,
    end_time   INTEGER NOT NULL,
    kind       TEXT NOT NULL,
    from_c     REAL NOT NULL,
    to_c       REAL NOT NULL,
    swing      REAL NOT NULL,
    ramp       REAL NOT NULL,
    fatigue    REAL NOT NULL,
    creep      REAL NOT NULL,
    -- Running totals over the point's events of this kind.
    number     INTEGER NOT NULL,
    total_cost REAL NOT NULL
) STRICT;
CREATE INDEX events_by_kind ON events (point_id, kind, number);
CREATE INDEX events_by_cost ON events (point_id, fatigue + creep);

CREATE TABLE alerts (
    id        INTEGER PRIMARY KEY,
    point_id  INTEGER NOT NULL REFERENCES points,
    time      INTEGER NOT NULL,
    rule      TEXT NOT NULL,
    level     TEXT NOT NULL,
    state     TEXT NOT NULL,
    value     REAL NOT NULL,
    threshold REAL NOT NULL,
    message   TEXT NOT NULL
) STRICT;

CREATE TABLE set_aside (
    id       INTEGER PRIMARY KEY,
    received INTEGER NOT NULL,
    topic    TEXT NOT NULL,
    reason   TEXT NOT NULL,
    channel  TEXT,
    time     INTEGER,
    detail   TEXT NOT NULL,
    excerpt  BLOB
) STRICT;

CREATE TABLE counters (
    name  TEXT PRIMARY KEY,
    value INTEGER NOT NULL
) STRICT;

CREATE TABLE outbox (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    target   TEXT NOT NULL, -- influxdb, kafka, or refused: what InfluxDB will never take
    thinning INTEGER,       -- how often these trends have been halved; null for what must be kept
    refusal  TEXT,
    lines    BLOB NOT NULL
) STRICT;
CREATE INDEX outbox_by_target ON outbox (target);
CREATE INDEX outbox_trends ON outbox (thinning) WHERE thinning IS NOT NULL;

CREATE TRIGGER outbox_grows AFTER INSERT ON outbox BEGIN
    INSERT INTO counters VALUES ('outbox.' || new.target, length(new.lines))
    ON CONFLICT DO UPDATE SET value = value + excluded.value;
END;
CREATE TRIGGER outbox_changes AFTER UPDATE OF lines ON outbox BEGIN
    UPDATE counters SET value = value + length(new.lines) - length(old.lines) WHERE name = 'outbox.' || old.target;
END;
CREATE TRIGGER outbox_shrinks AFTER DELETE ON outbox BEGIN
    UPDATE counters SET value = value - length(old.lines) WHERE name = 'outbox.' || old.target;
END;
