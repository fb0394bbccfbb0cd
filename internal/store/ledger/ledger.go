// Package ledger keeps the agent's record in SQLite: recent raw samples,
// each point's state, cycles, gaps and alerts, and the outbox.
package ledger

import (
	"crypto/rand"
	"database/sql"
	_ "embed" // the schema
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

const (
	// FileName is the ledger's name in the state directory.
	FileName = "ledger.db"

	markerName = "ledger.expected"
	markerText = "This folder has held a Pipewarden ledger. While this file is here, the agent will not start a new one.\n"

	formatVersion = 1
	applicationID = 0x50575244 // "PWRD"
)

//go:embed schema.sql
var schema string

// Ledger is an open ledger. It is safe for concurrent use, but only one goroutine may commit samples.
type Ledger struct {
	// AgentID is chosen when the ledger is made, and names its MQTT session.
	AgentID string
	Path    string

	db       *sql.DB
	lock     *flock.Flock // nil for a copy
	prepared map[string]*sql.Stmt
}

// Open opens the ledger in dir for this process alone, making both if need be.
func Open(dir string) (*Ledger, error) {
	lock, err := lockDir(dir)
	if err != nil {
		return nil, err
	}
	// The marker outlives a ledger that was deleted or emptied, which must not pass for a new one.
	marker := filepath.Join(dir, markerName)
	_, statErr := os.Stat(marker)
	l, err := open(filepath.Join(dir, FileName), errors.Is(statErr, fs.ErrNotExist))
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	if l.lock = lock; statErr != nil {
		if err := os.WriteFile(marker, []byte(markerText), 0o600); err != nil {
			return nil, errors.Join(err, l.Close())
		}
	}
	return l, nil
}

func lockDir(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return nil, fmt.Errorf("making state_dir: %w", err)
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	if locked, err := lock.TryLock(); err != nil {
		return nil, fmt.Errorf("locking state_dir: %w", err)
	} else if !locked {
		return nil, fmt.Errorf("another agent is using %s; stop it first", dir)
	}
	return lock, nil
}

func connect(path, options string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	source := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: "_pragma=busy_timeout(10000)&" + options}
	db, err := sql.Open("sqlite", source.String())
	if err == nil {
		db.SetMaxOpenConns(1)
	}
	return db, err
}

func open(path string, mayCreate bool) (*Ledger, error) {
	if info, err := os.Stat(path); !mayCreate && (errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0) {
		return nil, fmt.Errorf("opening %s: %w", path, damaged("it is missing or empty, though an agent has run here"))
	}
	// FULL syncs the log at every commit, which is what an acknowledgement promises.
	db, err := connect(path, "_txlock=immediate&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)&_pragma=journal_size_limit(8388608)")
	if err != nil {
		return nil, err
	}
	l := &Ledger{db: db, Path: path}
	if err := l.prepare(mayCreate); err != nil {
		return nil, errors.Join(fmt.Errorf("opening %s: %w", path, classify(err)), l.Close())
	}
	return l, nil
}

func (l *Ledger) prepare(mayCreate bool) error {
	var tables int
	if err := l.db.QueryRow(`SELECT count(*) FROM sqlite_schema`).Scan(&tables); err != nil {
		return err
	}
	if tables == 0 && mayCreate {
		if err := l.transact(func(tx *transaction) {
			tx.exec(schema)
			tx.exec(fmt.Sprintf(`PRAGMA application_id = %d; PRAGMA user_version = %d`, applicationID, formatVersion))
			tx.exec(`INSERT INTO agent VALUES (?)`, strings.ToLower(rand.Text()[:8]))
		}); err != nil {
			return err
		}
	}
	if err := l.verify(checkedAtOnce); err != nil {
		return err
	}
	_, err := l.db.Exec(`PRAGMA journal_mode = WAL`)
	l.prepared = map[string]*sql.Stmt{}
	for _, query := range []string{addToCounter, addToJournal, addToOutbox} {
		if err == nil {
			l.prepared[query], err = l.db.Prepare(query)
		}
	}
	return err
}

// Close releases the ledger.
func (l *Ledger) Close() error {
	if l.lock == nil {
		return l.db.Close()
	}
	return errors.Join(l.db.Close(), l.lock.Unlock())
}

// transaction remembers its first error and skips all that follows.
type transaction struct {
	tx       *sql.Tx
	prepared map[string]*sql.Stmt
	err      error
}

func (l *Ledger) transact(work func(*transaction)) error {
	tx, err := l.db.Begin()
	if err != nil {
		return classify(err)
	}
	t := &transaction{tx: tx, prepared: l.prepared}
	if work(t); t.err != nil {
		_ = tx.Rollback() // the first error is the one to tell
		return classify(t.err)
	}
	return classify(tx.Commit())
}

func (t *transaction) exec(query string, args ...any) {
	switch statement := t.prepared[query]; {
	case t.err != nil:
	case statement != nil:
		_, t.err = t.tx.Stmt(statement).Exec(args...)
	default:
		_, t.err = t.tx.Exec(query, args...)
	}
}

func (t *transaction) scan(query string, into any) {
	if t.err == nil {
		t.err = t.tx.QueryRow(query).Scan(into)
	}
}

// execEach prepares a statement once and runs it for n sets of arguments.
func (t *transaction) execEach(query string, n int, args func(i int) []any) {
	if t.err != nil || n == 0 {
		return
	}
	statement, err := t.tx.Prepare(query)
	if t.err = err; err != nil {
		return
	}
	defer statement.Close()
	for i := 0; i < n && t.err == nil; i++ {
		_, t.err = statement.Exec(args(i)...)
	}
}

// errEnough ends [Ledger.each] early.
var errEnough = errors.New("enough rows")

// each calls visit for every row. It holds the only connection, so visit must not use the ledger.
func (l *Ledger) each(visit func(*sql.Rows) error, query string, args ...any) error {
	rows, err := l.db.Query(query, args...)
	if err != nil {
		return classify(err)
	}
	defer rows.Close()
	for rows.Next() {
		if err := visit(rows); errors.Is(err, errEnough) {
			break
		} else if err != nil {
			return err
		}
	}
	return classify(rows.Err())
}
