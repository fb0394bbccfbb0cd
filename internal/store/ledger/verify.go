package ledger

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
)

// The sizes, in bytes, up to which every page is checked by [Open] and by [Ledger.Audit].
const (
	checkedAtOnce = 8 << 20
	audited       = 256 << 20
)

// verify checks the pages, reads the agent's id, and returns the ledger's format.
// Of a ledger above a size, it checks only the pages of the points' states.
func (l *Ledger) verify(wholeUpTo int64) (version int, err error) {
	var application int64
	const query = `SELECT application_id, user_version FROM pragma_application_id, pragma_user_version`
	err = l.db.QueryRow(query).Scan(&application, &version)
	switch {
	case err != nil:
		return 0, err
	case application != applicationID || version < 1:
		return 0, damaged("it is not a Pipewarden ledger")
	case version > formatVersion():
		const message = "its format is %d and this version reads format %d; upgrade Pipewarden"
		return 0, fmt.Errorf(message, version, formatVersion())
	}
	size, err := sizeOf(l.db)
	if err != nil {
		return 0, err
	}
	scope := wholeFile
	if size > wholeUpTo {
		scope = "points"
	}
	if err := checkPages(context.Background(), l.db, scope); err != nil {
		return 0, err
	}
	return version, l.db.QueryRow(`SELECT id FROM agent`).Scan(&l.AgentID)
}

// Audit checks the pages that [Open] passed over. It has a connection of its own, and holds up no commit.
func (l *Ledger) Audit(ctx context.Context) error {
	db, err := connect(l.Path, readOnly)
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

// verifyChecksums reads every state and journal entry.
func (l *Ledger) verifyChecksums() error {
	const query = `SELECT state FROM points WHERE state IS NOT NULL
		UNION ALL SELECT state FROM base_states WHERE state IS NOT NULL
		UNION ALL SELECT samples FROM journal`
	return l.each(func(rows *sql.Rows) error {
		var sealed sql.RawBytes
		if err := rows.Scan(&sealed); err != nil {
			return err
		}
		_, err := unseal(sealed)
		return err
	}, query)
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
