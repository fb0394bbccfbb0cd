package compat

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pipewarden/pipewarden/internal/store/format2"
	"github.com/pipewarden/pipewarden/internal/store/ledger"
	"github.com/pipewarden/pipewarden/internal/testkit"
	"github.com/pipewarden/pipewarden/internal/testkit/flat"
)

// readLedger returns a ledger's format, and all the values of each column as one text.
func readLedger(t *testing.T, path string) (format int, columns map[string]string) {
	db, err := sql.Open("sqlite", path)
	testkit.Must(t, err)
	defer db.Close()
	columns = map[string]string{}
	for _, table := range Column[string](t, db, `SELECT name FROM sqlite_schema WHERE type = 'table'`) {
		for _, column := range Column[string](t, db, `SELECT name FROM pragma_table_info(?)`, table) {
			values := Column[string](t, db, fmt.Sprintf(`SELECT quote(%q) FROM %q`, column, table))
			columns[table+"."+column] = strings.Join(values, ",")
		}
	}
	return Column[int](t, db, `PRAGMA user_version`)[0], columns
}

func TestMigratingALedgerToFormat2KeepsACopyAndChangesNoValue(t *testing.T) {
	path := Format1.Ledger(t)
	_, before := readLedger(t, path)
	opened, err := ledger.Open(filepath.Dir(path))
	testkit.Must(t, err)
	testkit.Must(t, opened.Close())
	for file, want := range map[string]int{path: format2.Version, opened.Kept: 1} {
		format, after := readLedger(t, file)
		if format != want {
			t.Errorf("%q has format %d, want %d", file, format, want)
		}
		report(t, file, flat.Differences(after, before))
	}
}
