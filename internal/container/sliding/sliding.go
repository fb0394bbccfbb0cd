// Package sliding lets a slice serve as a queue with no allocation. Its user takes from the front by slicing,
// and the queue slides back to the start of its buffer when it meets the end.
package sliding

// minSlack is the least number of spare items in a new buffer.
const minSlack = 16

// Buffer is the memory of one queue. The zero value is ready, and a copy of a queue needs its own.
type Buffer[T any] struct{ memory []T }

// Room is another name for [Buffer].
type Room[T any] = Buffer[T]

// Extend lengthens a queue by some items, whose contents are undefined. Older slices of it become invalid.
func (b *Buffer[T]) Extend(queue []T, by int) []T {
	length := len(queue) + by
	if length > cap(queue) {
		queue = b.Slide(queue, by)
	}
	return queue[:length]
}

// Slide moves a queue to the start of the buffer, with room to append some more items.
// Older slices of it become invalid.
func (b *Buffer[T]) Slide(queue []T, more int) []T {
	length := len(queue) + more
	// Slack keeps slides rare, and the memory that a backlog took is given back.
	tooSmall := cap(b.memory) < length+length/4
	tooLarge := cap(b.memory) > 4*length+minSlack
	if tooSmall || tooLarge {
		b.memory = make([]T, 0, length+length/2+minSlack)
	}
	return append(b.memory, queue...)
}
