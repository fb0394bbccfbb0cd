package ledger

import (
	"database/sql"
	"errors"
	"time"

	"github.com/pipewarden/pipewarden/internal/text/timestamp"
)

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
	work(t)
	if t.err != nil {
		_ = tx.Rollback() // the first error is the one to tell
		return classify(t.err)
	}
	return classify(tx.Commit())
}

// fail ends the transaction with an error, unless that is nil or it has one already.
func (t *transaction) fail(err error) {
	if t.err == nil {
		t.err = err
	}
}

func (t *transaction) exec(query string, args ...any) {
	if t.err != nil {
		return
	}
	if statement := t.prepared[query]; statement != nil {
		_, t.err = t.tx.Stmt(statement).Exec(args...)
	} else {
		_, t.err = t.tx.Exec(query, args...)
	}
}

// execEach prepares a statement once, and runs it with the arguments for each item.
func execEach[T any](t *transaction, query string, items []T, args func(T) []any) {
	if t.err != nil || len(items) == 0 {
		return
	}
	statement, err := t.tx.Prepare(query)
	if err != nil {
		t.err = err
		return
	}
	defer statement.Close()
	for i := 0; i < len(items) && t.err == nil; i++ {
		_, err := statement.Exec(args(items[i])...)
		t.fail(err)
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
		err := visit(rows)
		if errors.Is(err, errEnough) {
			break
		}
		if err != nil {
			return err
		}
	}
	return classify(rows.Err())
}

// list returns an item for each row. Fields says where its columns go.
func list[T any](l *Ledger, fields func(*T) []any, query string, args ...any) (items []T, err error) {
	err = l.each(func(rows *sql.Rows) error {
		var item T
		err := rows.Scan(fields(&item)...)
		items = append(items, item)
		return err
	}, query, args...)
	return items, err
}

// instant scans Unix nanoseconds into a time.
type instant struct{ into *time.Time }

func (i instant) Scan(value any) error {
	nanoseconds, ok := value.(int64)
	if !ok {
		return damaged("a time is not an integer")
	}
	*i.into = timestamp.Time(nanoseconds)
	return nil
}
