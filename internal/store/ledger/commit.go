package ledger

import (
	"database/sql"
	"fmt"
	"slices"
	"time"

	"github.com/pipewarden/pipewarden/alerts"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/result"
	"github.com/pipewarden/pipewarden/internal/sink/outbox"
)

// KeptRejections is how many of the latest rejections are kept in full. All are counted.
const KeptRejections = 10_000

// The statements of nearly every commit, which are prepared once.
const (
	addToCounter = `INSERT INTO counters VALUES (?, ?) ON CONFLICT DO UPDATE SET value = value + excluded.value`
	addToJournal = `INSERT INTO journal VALUES (` + journalHead + `, ?)`
	addToOutbox  = `INSERT INTO outbox (target, thinning, lines) VALUES (?, iif(?, 0, NULL), ?)`
)

// Commit is what is written in one transaction.
type Commit struct {
	Samples     []ingest.Sample // for the journal
	Counters    map[string]int64
	SetAside    []SetAside
	Checkpoints []Checkpoint
	// Replayed is the journal entry that the checkpoints follow, during a replay. Zero means the latest.
	Replayed int64
	// Current lists the points whose stored states have not changed since, and so need no replay.
	Current []int64
	// Based lists the points whose states, as this commit leaves them, go into the base that [Ledger.BeginBase] began.
	Based []int64
	// Judged says that the trends and alerts of the whole journal are in this commit or an earlier one.
	Judged  bool
	Results []Result
	Memos   []Memo
	Alerts  []alerts.Alert
	Parcels []outbox.Parcel // for the outbox
	Imports []Import
}

// Empty reports whether there is nothing to write.
func (c *Commit) Empty() bool {
	return len(c.Samples)+len(c.Counters)+len(c.Checkpoints)+len(c.Current)+len(c.Based)+len(c.Results)+len(c.Alerts)+len(c.Parcels)+len(c.Imports)+len(c.Memos) == 0
}

// Count adds to a counter, and returns its increase in this commit.
func (c *Commit) Count(name string, increase int64) int64 {
	if c.Counters == nil {
		c.Counters = map[string]int64{}
	}
	c.Counters[name] += increase
	return c.Counters[name]
}

// Result is what was last shown for a point.
type Result struct {
	PointID int64
	JSON    []byte
}

// Memo is what a source's decoder must remember.
type Memo struct {
	Name  string
	Value []byte
}

// Checkpoint is a point's state after the commit's samples, with what
// it has booked since its last one. Storing them together is what keeps a
// replay of the journal from booking anything twice.
type Checkpoint struct {
	PointID int64
	State   []byte
	result.Booking
}

// Import is a file that has been fed to the ledger whole.
type Import struct {
	SHA256, Name string
	Time         time.Time
}

// SetAside is a rejection with its origin.
type SetAside struct {
	ingest.Rejection
	Received time.Time
	Topic    string
	Excerpt  []byte // the start of a message that could not be read
}

// Commit writes some commits in order, with one sync, and returns once all are on disk.
func (l *Ledger) Commit(commits ...Commit) error {
	err := l.transact(func(tx *transaction) {
		for i := range commits {
			tx.add(&commits[i])
		}
	})
	if err != nil {
		return fmt.Errorf("writing the ledger: %w", err)
	}
	return nil
}

func (t *transaction) add(c *Commit) {
	if len(c.Samples) > 0 {
		entry := encodeSamples(c.Samples)
		t.count(journalEntries, 1)
		t.count(journalBytes, int64(len(entry)))
		t.exec(addToJournal, entry)
	}
	if c.Judged {
		t.exec(`INSERT INTO counters VALUES (?, `+journalHead+`) ON CONFLICT DO UPDATE SET value = excluded.value WHERE value != excluded.value`, journalJudged)
	}
	for name, increase := range c.Counters {
		t.count(name, increase)
	}
	t.addSetAside(c.SetAside)
	for _, checkpoint := range c.Checkpoints {
		t.addCheckpoint(checkpoint, c.Replayed)
	}
	t.execEach(`UPDATE positions SET journal_id = `+journalHead+` WHERE point_id = ?`, len(c.Current), func(i int) []any { return []any{c.Current[i]} })
	t.execEach(copyToBase+`points.id = ?`, len(c.Based), func(i int) []any { return []any{c.Based[i]} })
	t.execEach(`INSERT OR REPLACE INTO results VALUES (?, ?)`, len(c.Results), func(i int) []any { return []any{c.Results[i].PointID, string(c.Results[i].JSON)} })
	for _, memo := range c.Memos {
		t.exec(`INSERT OR REPLACE INTO memos VALUES (?, ?)`, memo.Name, seal(slices.Clip(memo.Value)))
	}
	t.addAlerts(c.Alerts)
	for _, parcel := range c.Parcels {
		t.addParcel(parcel)
	}
	for _, i := range c.Imports {
		t.exec(`INSERT OR IGNORE INTO imports VALUES (?, ?, ?)`, i.SHA256, i.Name, i.Time.UnixNano())
	}
}

// Imported reports whether a file with this content has been imported.
func (l *Ledger) Imported(sha256 string) (known bool, err error) {
	err = l.db.QueryRow(`SELECT count(*) > 0 FROM imports WHERE sha256 = ?`, sha256).Scan(&known)
	return known, classify(err)
}

// Memo returns a memo's value, or nil.
func (l *Ledger) Memo(name string) (value []byte, err error) {
	err = l.each(func(rows *sql.Rows) (err error) {
		if err = rows.Scan(&value); err == nil {
			value, err = unseal(value)
		}
		return err
	}, `SELECT value FROM memos WHERE name = ?`, name)
	return value, err
}

func (t *transaction) count(name string, increase int64) { t.exec(addToCounter, name, increase) }

func (t *transaction) addCheckpoint(c Checkpoint, replayed int64) {
	t.exec(`UPDATE points SET state = ? WHERE id = ?`, seal(c.State), c.PointID)
	t.exec(`UPDATE positions SET journal_id = coalesce(nullif(?, 0), `+journalHead+`) WHERE point_id = ?`, replayed, c.PointID)
	t.execEach(`INSERT INTO cycles VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`, len(c.Cycles), func(i int) []any {
		cycle := c.Cycles[i]
		return []any{c.PointID, cycle.Angle, cycle.Axis, cycle.Level, cycle.Start.UnixNano(), cycle.End.UnixNano(),
			cycle.Range, cycle.Mean, cycle.Count, cycle.Temperature, cycle.FNP, cycle.Damage}
	})
	t.execEach(`INSERT INTO gaps VALUES (NULL, ?, ?, ?, ?)`, len(c.Gaps), func(i int) []any {
		return []any{c.PointID, c.Gaps[i].Start, c.Gaps[i].End, c.Gaps[i].Channel}
	})
	t.execEach(`INSERT INTO faults VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)`, len(c.Faults), func(i int) []any {
		f := c.Faults[i]
		return []any{c.PointID, f.Start.UnixNano(), f.End.UnixNano(), f.Channel, string(f.Reason), string(f.Action), f.Substitute}
	})
	t.execEach(`INSERT INTO days SELECT NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, total(number) + 1, total(total_hours) + ?4, total(total_fatigue) + ?5, total(total_creep) + ?6
		FROM (SELECT * FROM days WHERE point_id = ?1 ORDER BY number DESC LIMIT 1)`, len(c.Days), func(i int) []any {
		d := c.Days[i]
		return []any{c.PointID, d.Start.UnixNano(), d.End.UnixNano(), d.Monitored, d.Fatigue, d.Creep, d.Usage}
	})
	t.execEach(`INSERT INTO events SELECT NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, total(number) + 1, total(total_cost) + ?9 + ?10
		FROM (SELECT * FROM events WHERE point_id = ?1 AND kind = ?4 ORDER BY number DESC LIMIT 1)`, len(c.Events), func(i int) []any {
		e := c.Events[i]
		return []any{c.PointID, e.Start.UnixNano(), e.End.UnixNano(), string(e.Kind), e.From, e.To, e.Swing, e.Ramp, e.Fatigue, e.Creep}
	})
}

// addAlerts first names their points, as a fleet's are not registered in a member's ledger.
func (t *transaction) addAlerts(changes []alerts.Alert) {
	t.execEach(`INSERT OR IGNORE INTO points (key, component, name) VALUES (?, ?, ?)`, len(changes), func(i int) []any {
		return []any{plant.Key(changes[i].Component, changes[i].Point), changes[i].Component, changes[i].Point}
	})
	t.execEach(`INSERT INTO alerts (point_id, time, rule, level, state, value, threshold, message)
		VALUES ((SELECT id FROM points WHERE key = ?), ?, ?, ?, ?, ?, ?, ?)`, len(changes), func(i int) []any {
		a := changes[i]
		return []any{plant.Key(a.Component, a.Point), a.Time.UnixNano(), string(a.Rule), string(a.Level), string(a.State), a.Value, a.Threshold, a.Message}
	})
}

func (t *transaction) addSetAside(entries []SetAside) {
	t.execEach(`INSERT INTO set_aside (received, topic, reason, channel, time, detail, excerpt) VALUES (?, ?, ?, ?, ?, ?, ?)`,
		len(entries), func(i int) []any {
			e := entries[i]
			var channel, at any
			if e.Channel != "" {
				channel, at = fmt.Sprintf("%.200s", e.Channel), e.Time
			}
			return []any{e.Received.UnixNano(), fmt.Sprintf("%.200s", e.Topic), string(e.Reason), channel, at, e.Detail, e.Excerpt}
		})
	if len(entries) > 0 {
		t.exec(`DELETE FROM set_aside WHERE id <= (SELECT max(id) FROM set_aside) - ?`, KeptRejections)
	}
}
