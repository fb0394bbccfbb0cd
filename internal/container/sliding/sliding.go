// Package sliding lets a slice serve as a queue with no allocation. Its user takes from
// the front by slicing, and the queue slides back to the start of its room when it meets the end.
package sliding

// Room is the memory of one queue. The zero value is ready, and a copy of a queue needs its own.
type Room[T any] struct{ whole []T }

// Extend lengthens a queue by some items, whose contents are undefined. Older slices of it become invalid.
func (r *Room[T]) Extend(queue []T, by int) []T {
	length := len(queue) + by
	if length > cap(queue) {
		queue = r.slide(queue, length)
	}
	return queue[:length]
}

func (r *Room[T]) slide(queue []T, length int) []T {
	const least = 16
	// Slack keeps slides rare, and the room that a backlog took is given back.
	if size := cap(r.whole); size < length+length/4 || size > 4*length+least {
		r.whole = make([]T, 0, length+length/2+least)
	}
	return append(r.whole, queue...)
}
