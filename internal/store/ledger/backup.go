package ledger

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"time"
)

// Backup copies the ledger in dir as of one moment, whether or not an agent is running, and checks the copy.
func Backup(dir, path string) error {
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s exists already; a backup never replaces a file", path)
	}
	snapshot, err := Snapshot(filepath.Join(dir, FileName), filepath.Dir(path))
	if err != nil {
		return err
	}
	if err := snapshot.moveTo(path); err != nil {
		return errors.Join(err, snapshot.Discard())
	}
	return nil
}

// Snapshot opens a checked copy of a ledger file, in a temporary file in dir. Call [Ledger.Discard] when done with it.
func Snapshot(source, dir string) (*Ledger, error) {
	if _, err := os.Stat(source); err != nil {
		return nil, err
	}
	db, err := connect(source, "mode=ro")
	if err != nil {
		return nil, err
	}
	defer db.Close()
	file, err := os.CreateTemp(dir, "ledger-copy-*")
	if err != nil {
		return nil, err
	}
	file.Close()
	var snapshot *Ledger
	if err = (&Ledger{db: db}).verify(math.MaxInt64); err == nil {
		_, err = db.Exec(`VACUUM INTO ?`, file.Name())
	}
	if err == nil {
		snapshot, err = open(file.Name(), false)
	}
	if err == nil {
		if err = snapshot.verifyChecksums(); err != nil {
			snapshot.Close()
		}
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("copying %s: %w", source, classify(err)), os.Remove(file.Name()))
	}
	return snapshot, nil
}

// Discard closes a snapshot and deletes it, unless it has been moved.
func (l *Ledger) Discard() error {
	closeErr, err := l.db.Close(), os.Remove(l.Path)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return errors.Join(closeErr, err)
}

// moveTo closes a snapshot, and gives it a name once all of it is on disk.
func (l *Ledger) moveTo(path string) error {
	if _, err := l.db.Exec(`PRAGMA journal_mode = DELETE`); err != nil { // so that it is one file
		return classify(err)
	}
	if err := errors.Join(l.db.Close(), flush(l.Path, os.O_RDWR)); err != nil {
		return err
	}
	if err := os.Rename(l.Path, path); err != nil {
		return err
	}
	_ = flush(filepath.Dir(path), os.O_RDONLY) // not every system can sync a folder
	return nil
}

func flush(path string, mode int) error {
	file, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// Replace puts a copy of a ledger file in dir, after prepare has worked on it. The ledger
// that was there is kept under the name returned, or "" if there was none.
func Replace(dir, source string, prepare func(*Ledger) error) (kept string, err error) {
	lock, err := lockDir(dir)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	snapshot, err := Snapshot(source, dir)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, snapshot.Discard()) }()
	if err := prepare(snapshot); err != nil {
		return "", err
	}
	// With the marker in place, a crash between the renames leaves a folder that is refused, not a new start.
	if err := os.WriteFile(filepath.Join(dir, markerName), []byte(markerText), 0o600); err != nil {
		return "", err
	}
	path, aside := filepath.Join(dir, FileName), filepath.Join(dir, "ledger-replaced-"+time.Now().UTC().Format("20060102-150405.000")+".db")
	for _, suffix := range []string{"", "-wal", "-shm", "-journal"} {
		if err := os.Rename(path+suffix, aside+suffix); err == nil {
			kept = aside
		} else if !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
	}
	return kept, snapshot.moveTo(path)
}
