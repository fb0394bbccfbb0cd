// Package lookup finds things by name where names come round in the same order, as a plant's channels do.
package lookup

// Table is a map from names that remembers which name followed each, and tries that one before it hashes.
// The zero value is empty. Even [Table.Get] changes it, so it is not safe for concurrent use.
type Table[T any] struct {
	entries map[string]*entry[T]
	last    *entry[T] // the one last asked for
}

type entry[T any] struct {
	name  string
	value T
	next  *entry[T] // the one that was asked for after it, the last time
}

// Len counts the names.
func (t *Table[T]) Len() int { return len(t.entries) }

// Get returns where a name's value is kept, or nil if it has none.
func (t *Table[T]) Get(name string) *T {
	if t.last != nil && t.last.next != nil && t.last.next.name == name {
		t.last = t.last.next
		return &t.last.value
	}
	return t.follow(t.entries[name])
}

// GetBytes is Get for a name in bytes, and allocates no string.
func (t *Table[T]) GetBytes(name []byte) *T {
	if t.last != nil && t.last.next != nil && t.last.next.name == string(name) {
		t.last = t.last.next
		return &t.last.value
	}
	return t.follow(t.entries[string(name)])
}

// Add gives a value to a name that has none, and returns where it is kept.
func (t *Table[T]) Add(name string, value T) *T {
	if t.entries == nil {
		t.entries = map[string]*entry[T]{}
	}
	e := &entry[T]{name: name, value: value}
	t.entries[name] = e
	return t.follow(e)
}

// follow notes that an entry, which may be nil, came after the last one, and returns where its value is kept.
func (t *Table[T]) follow(e *entry[T]) *T {
	if e == nil {
		return nil
	}
	if t.last != nil {
		t.last.next = e
	}
	t.last = e
	return &e.value
}
