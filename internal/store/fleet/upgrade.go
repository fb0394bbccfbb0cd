package fleet

import "fmt"

// valueKind tells the stored values apart.
type valueKind int

const (
	cursorValue valueKind = iota
	componentValue
	historyValue
	resultValue
)

// upgrade turns a stored value into the next format's.
//
// Values are upgraded as they are read, and never in place. A state of an earlier format is not deleted when it is
// replaced, so it remains in its topic as the copy from before the migration. A kill at any moment therefore leaves
// either the old state or a whole new one, as with any other save.
type upgrade func(kind valueKind, value []byte) ([]byte, error)

// version is the format that is written.
func (t *Topics) version() int { return 1 + len(t.upgrades) }

func (t *Topics) checkVersion(version int) error {
	if version < 1 || version > t.version() {
		return fmt.Errorf("its format is %d and this version reads format %d; upgrade Pipewarden", version, t.version())
	}
	return nil
}

// upgraded returns a value of a checked version in the format that is written.
func (t *Topics) upgraded(kind valueKind, version int, value []byte) ([]byte, error) {
	for i, step := range t.upgrades[version-1:] {
		var err error
		if value, err = step(kind, value); err != nil {
			return nil, fmt.Errorf("migrating to format %d: %w", version+i+1, err)
		}
	}
	return value, nil
}
