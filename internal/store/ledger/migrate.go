package ledger

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
)

// migration turns a ledger into the next format.
//
// All that a ledger needs run in one transaction, with its new version, once a copy is on disk. A kill at any moment
// therefore leaves the old ledger or the new one, whole, and the next start does again whatever is missing.
type migration func(*transaction)

// formatVersion is the format that is written. SQLite keeps a ledger's as its user_version.
func formatVersion() int { return 1 + len(migrations) }

func (t *transaction) migrate(from int) {
	for _, step := range migrations[from-1:] {
		step(t)
	}
	t.exec(fmt.Sprintf(`PRAGMA user_version = %d`, formatVersion()))
}

// keepCopy checks the ledger, copies it as it is, and returns the copy's path. The name holds a digest of the content,
// so a migration that is tried again makes no second copy, and no copy replaces that of another ledger.
func (l *Ledger) keepCopy(version int) (string, error) {
	if _, err := l.verify(math.MaxInt64); err != nil {
		return "", err
	}
	dir := filepath.Dir(l.Path)
	partial := filepath.Join(dir, "ledger-partial-copy")
	// A kill may have left one, with SQLite's journal of it.
	if err := errors.Join(removeIfThere(partial), removeIfThere(partial+"-journal")); err != nil {
		return "", err
	}
	size, err := sizeOf(l.db)
	if err != nil {
		return "", err
	}
	if err := l.CheckRoom(2 * size); err != nil { // for the copy, and for a migration that rewrites every page
		return "", err
	}
	if _, err := l.db.Exec(`VACUUM INTO ?`, partial); err != nil {
		return "", errors.Join(classify(err), removeIfThere(partial))
	}
	digest, err := digestOf(partial)
	if err != nil {
		return "", err
	}
	kept := filepath.Join(dir, fmt.Sprintf("ledger-format-%d-%x.db", version, digest[:6]))
	return kept, renameDurably(partial, kept)
}

func digestOf(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hash.Sum(nil), err
}
