// Package ledger keeps an agent's record in SQLite: recent raw samples, each point's state and what it has booked,
// alerts, and the outbox. [Ledger] is the file, and [Store] is the record of the points in it.
package ledger

import (
	"crypto/rand"
	"database/sql"
	_ "embed" // for the schema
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

	// The marker outlives a ledger that was deleted or emptied, which must not pass for a new one.
	markerName = "ledger.expected"
	markerText = "This folder has held a Pipewarden ledger. " +
		"While this file is here, the agent will not start a new one.\n"

	applicationID = 0x50575244 // "PWRD"

	readOnly = "mode=ro"
	// FULL syncs the log at every commit, which is what an acknowledgement promises.
	readWrite = "_txlock=immediate&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)" +
		"&_pragma=journal_size_limit(8388608)"
)

// schema is that of format 1. A new ledger starts with it, and takes the same migrations as an old one.
//
//go:embed schema.sql
var schema string

// Ledger is an open ledger. It is safe for concurrent use.
type Ledger struct {
	// AgentID is chosen when the ledger is made, and names its MQTT session.
	AgentID string
	Path    string
	// Kept is the copy that [Open] made before it migrated the ledger, or "".
	Kept string

	db        *sql.DB
	prepared  map[string]*sql.Stmt
	lock      *flock.Flock // nil unless it came from Open
	temporary bool         // closing it deletes it
}

// Open opens the ledger in dir for this process alone, making both if need be.
// A ledger of an earlier format is copied, and then migrated.
func Open(dir string) (*Ledger, error) {
	lock, err := lockDir(dir)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, FileName)
	db, err := connect(path, readWrite)
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	l := &Ledger{db: db, Path: path, lock: lock}
	if err := l.open(); err != nil {
		return nil, errors.Join(fmt.Errorf("opening %s: %w", path, classify(err)), l.Close())
	}
	return l, nil
}

func (l *Ledger) open() error {
	dir := filepath.Dir(l.Path)
	_, markerErr := os.Stat(filepath.Join(dir, markerName))
	info, err := os.Stat(l.Path)
	switch {
	case errors.Is(markerErr, fs.ErrNotExist):
		if err := l.createIfEmpty(); err != nil {
			return err
		}
	case errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0:
		return damaged("it is missing or empty, though an agent has run here")
	}
	version, err := l.verify(checkedAtOnce)
	if err != nil {
		return err
	}
	if version < formatVersion() {
		if l.Kept, err = l.keepCopy(version); err != nil {
			return fmt.Errorf("copying it before its migration: %w", err)
		}
	}
	if err := l.readyForWriting(version); err != nil || markerErr == nil {
		return err
	}
	return writeMarker(dir)
}

func (l *Ledger) createIfEmpty() error {
	var tables int
	if err := l.db.QueryRow(`SELECT count(*) FROM sqlite_schema`).Scan(&tables); err != nil || tables > 0 {
		return err
	}
	return l.transact(func(tx *transaction) {
		tx.exec(schema)
		tx.exec(fmt.Sprintf(`PRAGMA application_id = %d`, applicationID))
		tx.exec(`INSERT INTO agent VALUES (?)`, strings.ToLower(rand.Text()[:8]))
		tx.migrate(1)
	})
}

// readyForWriting migrates a checked ledger from its format, and prepares the statements of nearly every commit.
func (l *Ledger) readyForWriting(version int) error {
	if version < formatVersion() {
		if err := l.transact(func(tx *transaction) { tx.migrate(version) }); err != nil {
			return fmt.Errorf("migrating it from format %d, which it still has: %w", version, err)
		}
	}
	if _, err := l.db.Exec(`PRAGMA journal_mode = WAL`); err != nil {
		return err
	}
	l.prepared = map[string]*sql.Stmt{}
	for _, query := range []string{addToCounter, addToJournal, addToOutbox} {
		statement, err := l.db.Prepare(query)
		if err != nil {
			return err
		}
		l.prepared[query] = statement
	}
	return nil
}

// View opens the ledger in dir for reading as of this moment, whether or not an agent is running.
// One of an earlier format is read through a migrated copy, and stays as it is.
func View(dir string) (*Ledger, error) {
	path := filepath.Join(dir, FileName)
	l, err := openReadOnly(path)
	if err != nil {
		return nil, err
	}
	var version int
	if _, err = l.db.Exec(`BEGIN`); err == nil { // on the only connection, so that every query sees one moment
		version, err = l.verify(audited)
	}
	switch {
	case err != nil:
		return nil, errors.Join(fmt.Errorf("reading %s: %w", path, classify(err)), l.Close())
	case version == formatVersion():
		return l, nil
	}
	if err := l.Close(); err != nil {
		return nil, err
	}
	return Snapshot(path, os.TempDir())
}

func openReadOnly(path string) (*Ledger, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	db, err := connect(path, readOnly)
	if err != nil {
		return nil, err
	}
	return &Ledger{db: db, Path: path}, nil
}

// Close releases the ledger. It deletes a snapshot, unless that has been moved.
func (l *Ledger) Close() error {
	err := l.db.Close()
	if l.temporary {
		err = errors.Join(err, removeIfThere(l.Path))
	}
	if l.lock != nil {
		err = errors.Join(err, l.lock.Unlock())
	}
	return err
}

func lockDir(dir string) (*flock.Flock, error) {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return nil, fmt.Errorf("making state_dir: %w", err)
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("locking state_dir: %w", err)
	}
	if !locked {
		return nil, fmt.Errorf("another agent is using %s; stop it first", dir)
	}
	return lock, nil
}

func writeMarker(dir string) error {
	return os.WriteFile(filepath.Join(dir, markerName), []byte(markerText), 0o600)
}

// connect does not touch the file yet.
func connect(path, options string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	address := url.URL{
		Scheme:   "file",
		Path:     "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"),
		RawQuery: "_pragma=busy_timeout(10000)&" + options,
	}
	db, err := sql.Open("sqlite", address.String())
	if err == nil {
		db.SetMaxOpenConns(1)
	}
	return db, err
}
