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
	return errors.Join(snapshot.moveTo(path), snapshot.Close())
}

// Snapshot opens a checked copy of a ledger file, in the format that is written.
// The copy is a temporary file in dir, which [Ledger.Close] deletes.
func Snapshot(path, dir string) (*Ledger, error) {
	original, err := openReadOnly(path)
	if err != nil {
		return nil, err
	}
	defer original.Close()
	file, err := os.CreateTemp(dir, "ledger-copy-*")
	if err != nil {
		return nil, err
	}
	db, err := connect(file.Name(), readWrite)
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, errors.Join(err, os.Remove(file.Name()))
	}
	snapshot := &Ledger{db: db, Path: file.Name(), temporary: true}
	if err := snapshot.copyFrom(original); err != nil {
		return nil, errors.Join(fmt.Errorf("copying %s: %w", path, classify(err)), snapshot.Close())
	}
	return snapshot, nil
}

func (l *Ledger) copyFrom(original *Ledger) error {
	if _, err := original.verify(math.MaxInt64); err != nil {
		return err
	}
	if _, err := original.db.Exec(`VACUUM INTO ?`, l.Path); err != nil {
		return err
	}
	version, err := l.verify(checkedAtOnce)
	if err != nil {
		return err
	}
	if err := l.readyForWriting(version); err != nil {
		return err
	}
	return l.verifyChecksums()
}

// moveTo ends the use of a snapshot, and gives it a lasting name.
func (l *Ledger) moveTo(path string) error {
	if _, err := l.db.Exec(`PRAGMA journal_mode = DELETE`); err != nil { // so that it is one file
		return classify(err)
	}
	if err := l.db.Close(); err != nil {
		return err
	}
	return renameDurably(l.Path, path)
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
	defer func() { err = errors.Join(err, snapshot.Close()) }()
	if err := prepare(snapshot); err != nil {
		return "", err
	}
	// With the marker in place, a crash between the renames leaves a folder that is refused, not a new start.
	if err := writeMarker(dir); err != nil {
		return "", err
	}
	path := filepath.Join(dir, FileName)
	aside := filepath.Join(dir, "ledger-replaced-"+time.Now().UTC().Format("20060102-150405.000")+".db")
	for _, suffix := range []string{"", "-wal", "-shm", "-journal"} {
		err := os.Rename(path+suffix, aside+suffix)
		if err == nil {
			kept = aside
		} else if !errors.Is(err, fs.ErrNotExist) {
			return "", err
		}
	}
	return kept, snapshot.moveTo(path)
}
