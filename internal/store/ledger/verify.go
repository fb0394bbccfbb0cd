package ledger

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
)

// The sizes, in bytes, up to which every page is checked by [Open] and by [Ledger.Audit].
const (
	checkedAtOnce = 8 << 20
	audited       = 256 << 20
)

// verify checks the format and the pages. It passes over the long tables of a ledger above a size.
func (l *Ledger) verify(wholeUpTo int64) error {
	var application, version int64
	switch err := l.db.QueryRow(`SELECT application_id, user_version FROM pragma_application_id, pragma_user_version`).Scan(&application, &version); {
	case err != nil:
		return err
	case application != applicationID:
		return damaged("it is not a Pipewarden ledger")
	case version != formatVersion:
		return fmt.Errorf("its format is %d and this version reads format %d; upgrade Pipewarden", version, formatVersion)
	}
	size, err := sizeOf(l.db)
	scope := wholeFile
	if size > wholeUpTo {
		scope = "points"
	}
	if err = errors.Join(err, checkPages(context.Background(), l.db, scope)); err != nil {
		return err
	}
	return l.db.QueryRow(`SELECT id FROM agent`).Scan(&l.AgentID)
}

// Audit checks the pages that [Open] passed over. It has a connection of its own, and holds up no commit.
func (l *Ledger) Audit(ctx context.Context) error {
	db, err := connect(l.Path, "mode=ro")
	if err != nil {
		return err
	}
	defer db.Close()
	size, err := sizeOf(db)
	if err == nil && size > checkedAtOnce && size <= audited {
		err = checkPages(ctx, db, wholeFile)
	}
	if err != nil {
		return fmt.Errorf("checking %s: %w", l.Path, classify(err))
	}
	return nil
}

func sizeOf(db *sql.DB) (bytes int64, err error) {
	err = db.QueryRow(`SELECT page_count * page_size FROM pragma_page_count, pragma_page_size`).Scan(&bytes)
	return bytes, err
}

// wholeFile, in place of a table's name, checks all up to the first fault.
const wholeFile = "1"

func checkPages(ctx context.Context, db *sql.DB, scope string) error {
	var verdict string
	err := db.QueryRowContext(ctx, `PRAGMA quick_check(`+scope+`)`).Scan(&verdict)
	if err == nil && verdict != "ok" {
		return damaged(strings.Join(strings.Fields(verdict), " "))
	}
	return err
}
