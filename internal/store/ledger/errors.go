package ledger

import (
	"errors"
	"fmt"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

var (
	// ErrDamaged is a ledger that cannot be trusted.
	ErrDamaged = errors.New("the ledger is damaged")
	// ErrNoRoom is a write that failed for the disk's sake, and may work later.
	ErrNoRoom = errors.New("the disk is full or cannot be written")
)

// Recovery says what to do about [ErrDamaged].
const Recovery = "Nothing was changed. Put the latest backup in its place with 'pipewarden restore', " +
	"and fill the time since with 'pipewarden import'.\n" +
	"With no backup, keep this state_dir, choose a new one, and enter each point's last known damage under 'prior'."

func damaged(how string) error { return fmt.Errorf("%w: %s", ErrDamaged, how) }

// classify tells SQLite's errors apart by what should be done about them.
func classify(err error) error {
	failure, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return err
	}
	switch failure.Code() & 0xff { // without the extended part
	case codes.SQLITE_CORRUPT, codes.SQLITE_NOTADB:
		return damaged(err.Error())
	case codes.SQLITE_FULL, codes.SQLITE_IOERR:
		return fmt.Errorf("%w: %s", ErrNoRoom, err.Error())
	}
	return err
}
