package report

import (
	"errors"
	"fmt"
	"time"
)

// Period is some whole UTC days. Nil leaves an end open.
type Period struct {
	From *time.Time `json:"from"`
	To   *time.Time `json:"to"` // the start of the last day
}

// ParsePeriod reads two dates, either of which may be empty.
func ParsePeriod(from, to string) (Period, error) {
	first, fromErr := parseDate("from", from)
	last, toErr := parseDate("to", to)
	if err := errors.Join(fromErr, toErr); err != nil {
		return Period{}, err
	}
	if first != nil && last != nil && last.Before(*first) {
		return Period{}, errors.New("the period ends before it starts")
	}
	return Period{From: first, To: last}, nil
}

func parseDate(name, text string) (*time.Time, error) {
	if text == "" {
		return nil, nil
	}
	date, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return nil, fmt.Errorf("%s: %q is not a date such as 2026-01-31", name, text)
	}
	return &date, nil
}

func (p Period) startsAfter(t time.Time) bool { return p.From != nil && t.Before(*p.From) }

func (p Period) contains(t time.Time) bool {
	return !p.startsAfter(t) && (p.To == nil || t.Before(p.To.AddDate(0, 0, 1)))
}

// chosen reports whether the period is less than the whole history.
func (p Period) chosen() bool { return p != Period{} }

func (p Period) String() string {
	if !p.chosen() {
		return "the whole history"
	}
	return date(p.From, "the beginning") + " to " + date(p.To, "the latest data")
}
